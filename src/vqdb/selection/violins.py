"""Violin plots of databases' features, after Fig. 3 of BVI-SynTex (Katsenou et al., 2020)."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.stats import gaussian_kde

from vqdb.core.errors import VqdbError
from vqdb.core.files import whole
from vqdb.selection.candidates import Floats, feature_values, present, varies
from vqdb.selection.compare import USUAL_FEATURES

# Okabe and Ito's palette. Each violin is also named on the axis, so colour carries nothing alone.
_COLOURS = ("#56B4E9", "#E69F00", "#009E73", "#CC79A7", "#F0E442", "#0072B2", "#D55E00")
_LEAST_FOR_DENSITY = 5
_UNDATED: dict[str, dict[str, None]] = {
    ".png": {},
    ".pdf": {"CreationDate": None},
}


def draw_violins(figure: Figure, sets: Mapping[str, pd.DataFrame], features: Sequence[str]) -> None:
    """Size the figure and fill it with a panel per feature, each with a violin per set."""
    across = 2 if len(features) == 4 else min(len(features), 3)
    down = math.ceil(len(features) / across)
    figure.set_size_inches(2.4 * across + 0.8, down * (0.75 + 0.45 * len(sets)))
    figure.set_layout_engine("constrained")
    values = [feature_values(table, features) for table in sets.values()]
    labels = [f"{textwrap.fill(name, 20)}\n(n = {len(table)})" for name, table in sets.items()]
    for index, feature in enumerate(features):
        axes = figure.add_subplot(down, across, index + 1)
        for place, table in enumerate(values):
            _violin(axes, present(table[:, index]), place)
        axes.set_ylim(len(sets) - 0.45, -0.55)
        shown = labels if index % across == 0 else [""] * len(sets)
        axes.set_yticks(range(len(sets)), shown, parse_math=False)
        title = feature.upper() if feature in USUAL_FEATURES else feature
        axes.set_xlabel(title, fontsize=9, parse_math=False)
        axes.tick_params(labelsize=8)
        axes.tick_params(axis="y", length=0)
        axes.spines[["top", "right", "left"]].set_visible(False)
        axes.grid(axis="x", color="0.88", linewidth=0.6)
        axes.set_axisbelow(True)


def save_violins(sets: Mapping[str, pd.DataFrame], features: Sequence[str], path: Path) -> None:
    """Write the figure as PDF or PNG."""
    if path.suffix.lower() not in _UNDATED:
        raise VqdbError(f"{path}: a figure's name must end in {' or '.join(_UNDATED)}.")
    figure = Figure()
    draw_violins(figure, sets, features)
    with whole(path) as partial:
        figure.savefig(partial, dpi=200, metadata=_UNDATED[path.suffix.lower()])


def _violin(axes: Axes, values: Floats, place: int) -> None:
    """A density cut at the extremes, with the quartiles and median. A few values are just dots."""
    colour = _COLOURS[place % len(_COLOURS)]
    if len(values) < _LEAST_FOR_DENSITY or not varies(values):
        axes.plot(values, np.full(len(values), place), "o", mfc=colour, mec="black", ms=5, mew=0.6)
        return
    points = np.linspace(values.min(), values.max(), 200)
    density = gaussian_kde(values)(points)
    half = 0.42 * density / density.max()
    axes.fill_between(points, place - half, place + half, fc=colour, ec="black", lw=0.6)
    lower, median, upper = np.percentile(values, [25, 50, 75])
    axes.plot([lower, upper], [place, place], color="black", lw=3, solid_capstyle="butt")
    axes.plot(median, place, "o", mfc="white", mec="black", ms=5, mew=0.8)
