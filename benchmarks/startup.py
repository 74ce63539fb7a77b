"""What a command costs before its first frame."""

import sys
import tempfile
from collections.abc import Iterator

from benchmarks.harness import VQDB, Bench, Row, best, usage


def run(bench: Bench) -> Iterator[Row]:
    size = "320x180"
    measure = [*VQDB, "measure", bench.reference(2, size), bench.test(2, size)]
    for work, command, peer, code in (
        ("vqdb --help", [*VQDB, "--help"], "importing Typer", "import typer.rich_utils"),
        ("vqdb measure on a tiny pair", measure, "importing Numba", "import numba"),
    ):
        ours, theirs = best(command, 5), best([sys.executable, "-c", code], 5)
        yield Row(work, "wall s", ours.wall, peer, theirs.wall)
        yield Row(work, "CPU s", ours.cpu, peer, theirs.cpu)
    with tempfile.TemporaryDirectory() as empty:
        first = usage(measure, {"NUMBA_CACHE_DIR": empty})
    yield Row("The first vqdb measure on a machine", "CPU s", first.cpu)
