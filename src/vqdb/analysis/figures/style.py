"""What the figures share: colours and marks that survive print, and saving."""

from collections.abc import Callable
from functools import wraps
from math import ceil
from pathlib import Path
from typing import Any, ParamSpec

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vqdb.core.errors import VqdbError
from vqdb.core.files import whole

P = ParamSpec("P")

COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00")  # Okabe and Ito
MARKERS = "os^DvP*"
LINES = ("-", "--", ":")

# Dates would make the same figure a different file each time.
_METADATA: dict[str, Any] = {".png": {}, ".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
_STYLE: Any = {
    "text.parse_math": False,
    "font.size": 8,
    "axes.titlesize": 9,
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


def panels(count: int, width: float = 2.5, height: float = 2.3) -> tuple[Figure, list[Axes]]:
    """A figure with this many panels of a size in inches, at most three to a row."""
    columns = 2 if count == 4 else min(count, 3)
    rows = ceil(count / columns)
    figure = Figure(figsize=(max(columns * width, 4), rows * height + 0.5))
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def marks(index: int) -> dict[str, Any]:
    """A scatter series that differs from its neighbours in both colour and shape."""
    colour, marker = COLOURS[index % len(COLOURS)], MARKERS[index % len(MARKERS)]
    return {"color": colour, "marker": marker, "s": 10, "alpha": 0.75, "linewidths": 0}


def legend(figure: Figure, entries: dict[str, Any]) -> None:
    """One legend below all panels, in as many columns as fit."""
    longest = max(map(len, entries), default=0)
    columns = max(1, int(figure.get_figwidth() / (0.55 + 0.062 * longest)))
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns)


def save_figure(figure: Figure, path: Path) -> None:
    """Write a figure as PNG, PDF or SVG, by the path's ending."""
    if path.suffix.lower() not in _METADATA:
        raise VqdbError(f"{path}: a figure's name must end in {', '.join(_METADATA)}.")
    with matplotlib.rc_context(_STYLE), whole(path) as partial:
        figure.savefig(partial, dpi=200, metadata=_METADATA[path.suffix.lower()])
