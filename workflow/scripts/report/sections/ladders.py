"""Each source by itself: crops along its ladder, and its curves for every metric."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from report.blocks import Block, Chart, Part
from report.crops import Crops, crop_ladder
from report.drawing import of_all, spread_out
from report.pictures import lossless
from report.results import Results
from vqdb.figures.labels import label, shorten
from vqdb.figures.style import COLOURS, WIDTH, styled

TITLE = "Source by source"
MOST_SOURCES, MOST_LADDERS, MOST_RUNGS = 48, 6, 8
MOST_POINTS, MOST_PRINTED = 12, 4
# These keep the page under 20 MB.
CROP_SIDE, MOST_CROP_BYTES, MOST_FRAME_VALUES = 160, 7_000_000, 600_000


def blocks(results: Results) -> Iterator[Block]:
    sources = spread_out(results.sources, MOST_SOURCES)
    ladders = {
        name: dict(spread_out(list(results.ladders[name].items()), MOST_POINTS))
        for name in spread_out(list(results.ladders), MOST_LADDERS)
    }
    ladder, rungs = next(iter(ladders.items()))
    conditions = [results.plan.conditions[name] for name in spread_out(list(rungs), MOST_RUNGS)]
    crops = {source: crop_ladder(source, conditions, CROP_SIDE) for source in sources}
    names = ["Reference", *(rungs[condition.name] for condition in conditions)]

    caption = of_all(len(sources), len(results.sources), "sources")
    caption += of_all(len(ladders), len(results.ladders), "ladders")
    weight = len(names) * sum(len(lossless(found.pictures[0])) for found in crops.values())
    scale = min(1, math.sqrt(MOST_CROP_BYTES / weight))
    shown = {source: found.middle(scale) for source, found in crops.items()}
    strips = {
        source: (found, list(zip(names, map(lossless, found.pictures), strict=True)))
        for source, found in shown.items()
    }
    curves = _curves(results, sources, ladders)
    yield Part(
        "viewer.html", {"strips": strips, "ladder": ladder, "caption": caption, "curves": curves}
    )

    printed = {source: crops[source] for source in spread_out(sources, MOST_PRINTED)}
    caption = f"The ladder {ladder}, where its last rung differs most from the reference."
    caption += of_all(len(printed), len(results.sources), "sources")
    yield Chart("crops", "Crops along the ladder", caption, mosaic(printed, names))


def _curves(
    results: Results, sources: list[str], ladders: dict[str, dict[str, str]]
) -> dict[str, Any]:
    """What `static/viewer.js` draws. Long clips are thinned to the means of `step` frames."""
    conditions = [name for rungs in ladders.values() for name in rungs]
    database, per_frame, rate = results.database, results.frame_metrics, results.rate
    rows = database[database["source"].isin(sources) & database["condition"].isin(conditions)]
    step = max(1, math.ceil(rows["frames"].sum() * len(per_frame) / MOST_FRAME_VALUES))
    pvss: dict[str, dict[str, Any]] = {source: {} for source in sources}
    for row in rows.to_dict("records"):
        frames = results.frames(row["source"], row["condition"])[per_frame]
        if step > 1:
            frames = frames.groupby(np.arange(len(frames)) // step).mean()
        pvss[row["source"]][row["condition"]] = {
            "rate": _rounded([row[rate]])[0] if rate else None,
            "pooled": {name: _rounded([row[name]])[0] for name in results.metrics},
            "frames": {name: _rounded(frames[name]) for name in per_frame},
        }
    return {
        "pvss": list(pvss.values()),
        "ladders": [{"name": name, "rungs": list(own.items())} for name, own in ladders.items()],
        "metrics": {name: label(name) for name in results.metrics},
        "perFrame": per_frame,
        "rate": rate and {"label": label(rate), "log": rate != "qp"},
        "step": step,
        "colours": COLOURS,
    }


def _rounded(values: Iterable[float]) -> list[float | None]:
    return [float(f"{value:.4g}") if math.isfinite(value) else None for value in values]


@styled
def mosaic(crops: dict[str, Crops], names: list[str]) -> Figure:
    cell = min((WIDTH - 0.3) / len(names), 1.6)
    figure = Figure(figsize=(0.3 + cell * len(names), 0.25 + cell * len(crops)))
    axes = figure.add_subplot()
    for row, found in enumerate(crops.values()):
        for column, picture in enumerate(found.pictures):
            extent = (column - 0.485, column + 0.485, row + 0.485, row - 0.485)
            axes.imshow(picture, extent=extent, interpolation="none", aspect="auto")
    axes.set_xticks(range(len(names)), [shorten(name, 16) for name in names])
    shown = [shorten(source, round(15 * cell)) for source in crops]
    axes.set_yticks(range(len(crops)), shown, rotation=90, va="center")
    axes.set(xlim=(-0.5, len(names) - 0.5), ylim=(len(crops) - 0.5, -0.5), frame_on=False)
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    return figure
