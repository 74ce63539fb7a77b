"""How much texture was synthesised, after Fig. 8a of BVI-HD (Zhang et al., 2018), and where."""

import io
from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure
from PIL import Image

from report.blocks import Block, Chart, Part, Text, data_uri
from report.drawing import of_all, spread_out
from report.results import Results, has
from vqdb.analysis.figures.labels import shorten
from vqdb.analysis.figures.style import WIDTH, legend, panels, strokes, styled
from vqdb.project import layout

TITLE = "Texture synthesis"
MOST_SOURCES, MOST_CONDITIONS, MOST_PICTURES = 48, 12, 32
PICTURE_SIDE = 480


def blocks(results: Results) -> Iterator[Block]:
    if not results.plan.syntheses:
        return
    yield Text(
        "The quality model that admits a block is vqdb's own, so these are not the sequences of "
        "BVI-HD's authors. A synthesised PVS has the bitrate of its base encode: no saving is shown."
    )
    if has(results.database, "synthesised_share"):
        rows = results.database.dropna(subset="synthesis").sort_values(["synthesis", "qp"])
        shares = rows.pivot(index="source", columns="condition", values="synthesised_share")
        sources = spread_out(results.sources, MOST_SOURCES)
        conditions = spread_out(list(rows["condition"].unique()), MOST_CONDITIONS)
        caption = "The mean over the frames that are not key frames."
        caption += of_all(len(sources), len(shares), "sources")
        caption += of_all(len(conditions), shares.shape[1], "conditions")
        figure = share_plot(shares.loc[sources, conditions])
        yield Chart("synthesised_share", "Share of synthesised blocks", caption, figure)
    base, sources = next(iter(results.plan.syntheses)), spread_out(results.sources, MOST_PICTURES)
    pictures = {source: _small(layout.regions(source, base)) for source in sources}
    caption = of_all(len(sources), len(results.sources), "sources")
    yield Part("regions.html", {"pictures": pictures, "base": base, "caption": caption})


def _small(path: str) -> str:
    file = io.BytesIO()
    with Image.open(path) as picture:
        picture.thumbnail((PICTURE_SIDE, PICTURE_SIDE))
        picture.save(file, "JPEG", quality=80)
    return data_uri(file.getvalue(), "jpeg")


@styled
def share_plot(shares: pd.DataFrame) -> Figure:
    figure, [axes] = panels(1, min(WIDTH, 3 + 0.3 * len(shares)), 2.4)
    entries = {}
    for index, condition in enumerate(shares.columns):
        shift = 0.6 * ((index + 0.5) / shares.shape[1] - 0.5)
        x, style = [place + shift for place in range(len(shares))], strokes(index)
        axes.vlines(x, 0, 100 * shares[condition], style["color"], linewidth=0.8)
        [entries[shorten(condition, 60)]] = axes.plot(
            x, 100 * shares[condition], clip_on=False, **style | {"linestyle": ""}
        )
    names = [shorten(source, 20) for source in shares.index]
    axes.set_xticks(range(len(shares)), names, rotation=40, ha="right", rotation_mode="anchor")
    axes.set(ylabel="Synthesised blocks (%)", ylim=(0, 100), xlim=(-0.5, len(shares) - 0.5))
    axes.grid(axis="y")
    legend(figure, entries)
    return figure
