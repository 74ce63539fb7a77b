"""The spread of quality, the rate-quality curves, and quality over frames."""

from collections.abc import Iterator
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from report.blocks import Block, Chart
from report.drawing import (
    BLUE,
    label_edges,
    of_all,
    rate_axis,
    small_multiples,
    spread_out,
)
from report.results import Results
from vqdb.figures.labels import label, short_label, shorten
from vqdb.figures.style import legend, panels, strokes, styled

TITLE = "Rate and quality"
MOST_NAMED = 12
MOST_PANELS = 32
MOST_LADDERS = 6
MOST_RUNGS = 8
MOST_TIMELINES = 12


def blocks(results: Results) -> Iterator[Block]:
    database, metrics, rate = results.database, list(results.metrics), results.rate
    if not metrics:
        return
    lead = "psnr_y" if "psnr_y" in metrics else metrics[0]
    if len(database) > 1:
        title = f"Histogram of {short_label(lead)}"
        caption = f"Over all {database[lead].count():,} PVSs."
        yield Chart(f"histogram_{lead}", title, caption, histogram(database[lead].dropna(), lead))
    if rate:
        yield from _curves(results, database[database[rate].notna()], rate, lead)
    if results.frame_metrics and database["frames"].max() > 1:
        metric = lead if lead in results.frame_metrics else results.frame_metrics[0]
        sources = spread_out(results.sources, MOST_TIMELINES)
        ladder = next(iter(results.ladders))
        caption = f"The ladder {ladder}.{of_all(len(sources), len(results.sources), 'sources')}"
        figure = over_frames(results, sources, results.ladders[ladder], metric)
        yield Chart("quality_over_frames", f"{short_label(metric)} over frames", caption, figure)


def _curves(results: Results, rows: pd.DataFrame, rate: str, lead: str) -> Iterator[Block]:
    rows, present = rows.sort_values(rate, kind="stable"), set(rows["ladder"])
    ladders = [name for name in results.ladders if name in present]
    first = rows[rows["ladder"] == ladders[0]]
    named = len(results.sources) <= MOST_NAMED
    caption = f"A curve per source, along the ladder {ladders[0]}."
    caption += "" if named else " The heavy curve joins the medians of each condition."
    figure = by_metric(first, rate, list(results.metrics), named)
    yield Chart("rate_quality", "Rate-quality curves", caption, figure)
    if len(ladders) > 1 or not named:
        sources, some = spread_out(results.sources, MOST_PANELS), spread_out(ladders, MOST_LADDERS)
        caption = f"{short_label(lead)}, with a curve per ladder."
        caption += of_all(len(sources), len(results.sources), "sources")
        caption += of_all(len(some), len(ladders), "ladders")
        figure = by_source(rows, rate, lead, sources, some)
        yield Chart("rate_quality_by_source", "Rate-quality curves by source", caption, figure)


@styled
def histogram(values: "pd.Series[float]", metric: str) -> Figure:
    """After Fig. 4 of BVI-HD (Zhang et al., 2018)."""
    figure, [axes] = panels(1, 3.5, 1.7)
    bins = MaxNLocator(int(np.clip(2 * len(values) ** 0.5, 6, 40)), steps=[1, 2, 2.5, 5, 10])
    edges = bins.tick_values(values.min(), values.max()) if values.nunique() > 1 else 1
    axes.hist(values, edges, color=BLUE, edgecolor="white", linewidth=0.5)
    axes.set(xlabel=label(metric), ylabel="PVSs")
    axes.locator_params("y", integer=True)
    axes.grid(axis="y")
    return figure


@styled
def by_metric(rows: pd.DataFrame, rate: str, metrics: list[str], named: bool) -> Figure:
    figure, plots = small_multiples(len(metrics), most=3, height=1.95)
    sources = dict(list(rows.groupby("source")))
    medians = rows.groupby("condition")[[rate, *metrics]].median().sort_values(rate)
    entries: dict[str, Any] = {}
    for axes, metric in zip(plots, metrics, strict=True):
        for index, (source, own) in enumerate(sources.items()):
            thin = {"color": "0.65", "linewidth": 0.5, "marker": ".", "markersize": 1.5}
            style = strokes(index) | {"markersize": 2.8, "linewidth": 0.9} if named else thin
            [line] = axes.plot(own[rate].to_numpy(), own[metric].to_numpy(), **style)
            entries[str(source) if named else f"{len(sources):,} sources"] = line
        if not named:
            [entries["Median"]] = axes.plot(medians[rate], medians[metric], lw=1.8, **strokes(0))
        axes.set_ylabel(label(metric))
        rate_axis(axes, rate)
    label_edges(plots, x=label(rate))
    legend(figure, entries)
    return figure


@styled
def by_source(
    rows: pd.DataFrame, rate: str, metric: str, sources: list[str], ladders: list[str]
) -> Figure:
    figure, plots = small_multiples(len(sources), height=1.5 if len(sources) <= 16 else 1.1)
    rows = rows[rows["ladder"].isin(ladders)]
    entries = {}
    for axes, source in zip(plots, sources, strict=True):
        for index, ladder in enumerate(ladders):
            own = rows[(rows["source"] == source) & (rows["ladder"] == ladder)]
            [entries[ladder]] = axes.plot(
                own[rate].to_numpy(), own[metric].to_numpy(), markersize=2.8, **strokes(index)
            )
        axes.set_title(shorten(source, 24))
        rate_axis(axes, rate)
    label_edges(plots, label(rate), label(metric))
    legend(figure, entries)
    return figure


@styled
def over_frames(results: Results, sources: list[str], rungs: dict[str, str], metric: str) -> Figure:
    figure, plots = small_multiples(len(sources), height=1.4)
    conditions = spread_out(list(rungs), MOST_RUNGS)
    colours = matplotlib.colormaps["viridis"](np.linspace(0, 0.8, len(conditions)))  # also in grey
    entries = {}
    for axes, source in zip(plots, sources, strict=True):
        for condition, colour in zip(conditions, colours, strict=True):
            frames = results.frames(source, condition)
            [entries[rungs[condition]]] = axes.plot(
                frames["frame"].to_numpy(),
                frames[metric].to_numpy(),
                color=colour,
                linewidth=0.9 if len(frames) < 100 else 0.5,
            )
        axes.set_title(shorten(source, 24))
        axes.locator_params("x", integer=True, nbins=4)
        axes.locator_params("y", nbins=4)
    label_edges(plots, "Frame", label(metric))
    legend(figure, entries)
    return figure
