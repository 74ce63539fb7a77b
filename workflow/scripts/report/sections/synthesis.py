"""How much texture was synthesised, after Fig. 8a of BVI-HD (Zhang et al., 2018), and where."""

from collections.abc import Iterator
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from report.blocks import Block, Chart, Part, Text
from report.drawing import of_all, spread_out
from report.pictures import reduced
from report.results import Results, has
from vqdb.figures.labels import shorten
from vqdb.figures.style import WIDTH, legend, panels, styled
from vqdb.project import layout

TITLE = "Texture synthesis"
MOST_SOURCES, MOST_PICTURES = 48, 32
PICTURE_SIDE = 480


def blocks(results: Results) -> Iterator[Block]:
    if not results.plan.syntheses:
        return
    yield Text(
        "The quality model that admits a block is vqdb's own, so these are not the sequences of "
        "BVI-HD's authors. A synthesised PVS is listed with its base encode's bitrate."
    )
    if has(results.database, "synthesised_share"):
        rows = results.database.dropna(subset="synthesis")
        title, over = "Share of synthesised blocks", "qp" if has(rows, "qp") else "ladder"
        caption = "Outside the key frames, with the standard error over the PVSs."
        yield Chart("synthesised_share", title, caption, share_bars(rows, over))
        sources = spread_out(results.sources, MOST_SOURCES)
        caption = "The mean over each source's conditions."
        caption += of_all(len(sources), len(results.sources), "sources")
        figure = share_bars(rows[rows["source"].isin(sources)], "source")
        yield Chart("synthesised_share_by_source", f"{title} by source", caption, figure)
    base, sources = next(iter(results.plan.syntheses)), spread_out(results.sources, MOST_PICTURES)
    pictures = {s: reduced(Path(layout.regions(s, base)), PICTURE_SIDE) for s in sources}
    caption = of_all(len(sources), len(results.sources), "sources")
    yield Part("regions.html", {"pictures": pictures, "base": base, "caption": caption})


@styled
def share_bars(rows: pd.DataFrame, over: str) -> Figure:
    """A bar for each threshold at each value of the column `over`."""
    shares = (100 * rows["synthesised_share"]).groupby([rows[over], rows["synthesis"]])
    means, errors = shares.mean().unstack(), shares.sem().unstack()
    figure, [axes] = panels(1, np.clip(2.2 + 0.1 * means.size, 3.5, WIDTH), 2.1)
    width, entries = 0.8 / means.shape[1], {}
    for index, threshold in enumerate(means.columns):
        x = np.arange(len(means)) - 0.4 + width * (index + 0.5)
        shade = matplotlib.colormaps["Blues"](0.3 + 0.6 * (index + 1) / means.shape[1])
        bars = axes.bar(x, means[threshold], 0.92 * width, color=shade)
        entries[f"Threshold {threshold:g}"] = bars
        if over != "source":
            error = errors[threshold].fillna(0)
            axes.errorbar(x, means[threshold], error, fmt="none", c="black", lw=0.7, capsize=2)
    if over == "qp":
        axes.set_xticks(range(len(means)), [f"QP {qp:g}" for qp in means.index])
    else:
        names = [shorten(name, 20) for name in means.index]
        axes.set_xticks(range(len(means)), names, rotation=40, ha="right", rotation_mode="anchor")
    axes.set(ylabel="Synthesised blocks (%)", ylim=(0, 100), xlim=(-0.7, len(means) - 0.3))
    axes.grid(axis="y")
    legend(figure, entries)
    return figure
