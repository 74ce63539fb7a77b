"""Choosing sources from made-up pools: whole commands, start-up included."""

import math
import random
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import NormalDist

from benchmarks.harness import VQDB, Bench, Row, best
from vqdb.selection.settings import FEATURES
from vqdb.tables.write import columns_of, write_table

# Long tails leave bins empty, which makes the optimum easy to prove. Full bins make it hard.
SHAPES: dict[str, Callable[[float], float]] = {
    "long tails": lambda normal: math.exp(0.6 * normal),
    "full bins": lambda normal: NormalDist().cdf(normal) ** 2,
}


def run(bench: Bench) -> Iterator[Row]:
    yield Row("vqdb select, start-up", "CPU s", best(_command(bench, 2, 1, "long tails")).cpu)
    for size, count, method in (
        (131, 32, "optimal"),
        (10_000, 200, "greedy"),
        (10_000, 200, "optimal"),
    ):
        for shape in SHAPES:
            command = [*_command(bench, size, count, shape), "--method", method]
            work = f"vqdb select, {method}, {count} of {size:,}, {shape}"
            yield Row(work, "CPU s", best(command, runs=1).cpu)


def _command(bench: Bench, size: int, count: int, shape: str) -> list[object]:
    return [*VQDB, "select", _pool(bench.folder, size, shape), "--count", count]


def _pool(folder: Path, size: int, shape: str) -> Path:
    """Five skewed features that are correlated, as real ones are."""
    draw = random.Random(1).gauss
    rows = []
    for number in range(size):
        shared = draw(0, 0.6)
        features = {name: SHAPES[shape](shared + draw(0, 0.8)) for name in FEATURES}
        rows.append({"source": f"clip{number}", **features})
    path = folder / f"pool_{size}_{shape.replace(' ', '_')}.csv"
    write_table(columns_of(rows), path)
    return path
