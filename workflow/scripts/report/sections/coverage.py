"""How the sources cover the pool's features, after Fig. 2 of BVI-HD (Zhang et al., 2018)."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.spatial import ConvexHull, QhullError

from report.blocks import Block, Chart, Table
from report.drawing import BLUE, GREY, ORANGE, small_multiples
from report.results import Results, has
from vqdb.figures.labels import label, short_label, shorten
from vqdb.figures.style import WIDTH, legend, panels, styled

TITLE = "Coverage"
MOST_PAIRS = 6
_METHODS = {"random": ("0.75", ""), "greedy": (BLUE, ""), "optimal": (ORANGE, "////")}


def blocks(results: Results) -> Iterator[Block]:
    pool, chosen, settings = results.table("features"), results.chosen, results.config.selection
    pairs = _pairs([name for name in settings.features if has(pool, name)])
    if pairs and len(pool) > 1:
        caption = "Each mark is a clip, and each outline a set's convex hull."
        yield Chart("features", "Content features", caption, scatter_plots(pool, chosen, pairs))
    methods = results.table("selection_methods")
    if len(chosen) < len(pool) and has(methods, "uniformity"):
        gap = methods["gap"].max()
        proof = "is proved best" if gap == 0 else f"is within {gap:.3g} of the best in the mean"
        caption = (
            f"The entropy of each feature's histogram of {settings.bins} bins, which is 1 if all "
            f"bins are equally full. This database's choice is the {settings.method} one. "
            "Random is the mean of many draws, which need not hold the extremes."
        )
        caption += f" The optimal choice {proof}." if np.isfinite(gap) else ""
        yield Chart("uniformity", "Uniformity by method", caption, uniformity_bars(methods))
    yield Table(
        "Range, uniformity and total coverage",
        results.table("coverage"),
        file="coverage.csv",
        folded=bool(pairs) and len(pool) > 1,
    )


def _pairs(features: list[str]) -> list[tuple[str, str]]:
    """Every pair of the first three, and then the others two by two."""
    further = [
        (features[i], features[i + 1 if i + 1 < len(features) else 0])
        for i in range(3, len(features), 2)
    ]
    return [*combinations(features[:3], 2), *further][:MOST_PAIRS]


@styled
def scatter_plots(pool: pd.DataFrame, chosen: pd.DataFrame, pairs: list[tuple[str, str]]) -> Figure:
    figure, plots = small_multiples(len(pairs), height=2)
    dense = len(pool) > 2000
    entries = {}
    for axes, (x, y) in zip(plots, pairs, strict=True):
        if len(chosen) < len(pool):
            entries[f"Pool ({len(pool):,})"] = axes.scatter(
                pool[x], pool[y], 3 if dense else 12, GREY, marker="x", lw=0.6, rasterized=dense
            )
            _hull(axes, pool[[x, y]], fill=False, edgecolor=GREY, linestyle="--")
        _hull(axes, chosen[[x, y]], facecolor=(BLUE, 0.1), edgecolor=BLUE)
        entries[f"Selection ({len(chosen):,})"] = axes.scatter(
            chosen[x], chosen[y], 16, BLUE, edgecolors="white", linewidths=0.4, zorder=3
        )
        axes.set(xlabel=shorten(label(x)), ylabel=shorten(label(y)))
    legend(figure, entries)
    return figure


def _hull(axes: Axes, table: pd.DataFrame, **style: Any) -> None:
    points = table.dropna().to_numpy(float)
    if len(points) > 2:
        with suppress(QhullError):  # points on a line have none
            axes.fill(*points[ConvexHull(points).vertices].T, linewidth=0.8, **style)


@styled
def uniformity_bars(methods: pd.DataFrame) -> Figure:
    features = list(methods["feature"].unique())
    figure, [axes] = panels(1, min(0.8 * len(features) + 0.6, WIDTH), 1.9)
    entries = {}
    for place, (method, (colour, hatch)) in enumerate(_METHODS.items()):
        values = methods.loc[methods["method"] == method, "uniformity"]
        x = np.arange(len(features)) + 0.29 * (place - 1)
        bars = axes.bar(x, values, 0.27, color=colour, hatch=hatch, edgecolor="white", linewidth=0)
        entries[method.capitalize()] = bars
        if len(features) <= 8:
            axes.bar_label(bars, fmt="%.2f", fontsize=5.5, padding=1)
    names = [shorten(short_label(name), 12) for name in features[:-1]]
    axes.set_xticks(range(len(features)), [*names, "Mean"])
    axes.set(ylim=(0, 1.06), ylabel="Uniformity")
    legend(figure, entries)
    return figure
