"""What the figures share: colours and marks that survive print, and saving."""

from collections.abc import Callable
from functools import wraps
from math import ceil
from pathlib import Path
from typing import Any, ParamSpec

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from vqdb.core.errors import VqdbError
from vqdb.core.files import whole

P = ParamSpec("P")

COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00")  # Okabe and Ito
MARKERS = "os^DvP*"
LINES = ("-", "--", ":")
WIDTH = 7.16
"""Inches across both columns of a journal's page."""
DPI = 200

# Dates would make the same figure a different file each time.
_METADATA: dict[str, Any] = {".png": {}, ".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
_STYLE: Any = {
    "text.parse_math": False,
    "font.size": 8,
    "axes.titlesize": 8,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "legend.fontsize": 7,
    "axes.linewidth": 0.6,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "axes.titley": 1.0,  # a fixed place saves measuring the axes at every drawing
    "axes.formatter.useoffset": False,
    "axes.axisbelow": True,
    "grid.color": "0.9",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
    "pdf.fonttype": 42,
    "svg.hashsalt": "vqdb",
}


def styled(draw: Callable[P, Figure]) -> Callable[P, Figure]:
    """Draw in the house style, in which a `$` in a user's name is no formula."""

    @wraps(draw)
    def drawn(*arguments: P.args, **keywords: P.kwargs) -> Figure:
        with matplotlib.rc_context(_STYLE):
            figure = draw(*arguments, **keywords)
            for axes in figure.axes:  # tick labels are made on demand, in the style of that time
                axes.get_xticklabels()
                axes.get_yticklabels()
        return figure

    return drawn


def panels(
    count: int, width: float = WIDTH / 3, height: float = 2.1, most: int = 3
) -> tuple[Figure, list[Axes]]:
    """A figure with this many panels of a size in inches, in even rows of at most `most`."""
    rows = ceil(count / most)
    columns = ceil(count / rows)
    figure = Figure(figsize=(max(columns * width, 3.5), rows * height + 0.4))
    grid = figure.add_gridspec(rows, columns)
    return figure, [figure.add_subplot(grid[index]) for index in range(count)]


def marks(index: int) -> dict[str, Any]:
    """A scatter series that differs from its neighbours in both colour and shape."""
    colour, marker = COLOURS[index % len(COLOURS)], MARKERS[index % len(MARKERS)]
    return {"color": colour, "marker": marker, "s": 10, "alpha": 0.75, "linewidths": 0}


def strokes(index: int) -> dict[str, Any]:
    """The same for a line with marks."""
    return {
        "color": COLOURS[index % len(COLOURS)],
        "marker": MARKERS[index % len(MARKERS)],
        "linestyle": LINES[index // len(COLOURS) % len(LINES)],
    }


def legend(figure: Figure, entries: dict[str, Any]) -> None:
    """One legend below all panels, in as many columns as fit."""
    longest = max(map(len, entries), default=0)
    columns = max(1, int(figure.get_figwidth() / (0.55 + 0.062 * longest)))
    columns = ceil(len(entries) / ceil(len(entries) / columns)) if entries else 1
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns)


def save_figure(figure: Figure, *paths: Path) -> None:
    """Write a figure as PNG, PDF or SVG, by each path's ending. It is laid out only once."""
    for path in paths:
        if path.suffix.lower() not in _METADATA:
            raise VqdbError(f"{path}: a figure's name must end in {', '.join(_METADATA)}.")
    with matplotlib.rc_context(_STYLE):
        if engine := figure.get_layout_engine():
            figure.set_dpi(DPI)
            FigureCanvasAgg(figure)  # one renderer measures all the text, and remembers it
            engine.execute(figure)
        with matplotlib.rc_context({"figure.constrained_layout.use": False}):
            figure.set_layout_engine(None)
            for path in paths:
                with whole(path) as partial:
                    figure.savefig(partial, dpi=DPI, metadata=_METADATA[path.suffix.lower()])
