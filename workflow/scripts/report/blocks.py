"""What a section is made of. Text is escaped on its way into the page, whoever wrote it."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

MOST_ROWS = 2000
"""A longer table is cut off."""


@dataclass(frozen=True)
class Text:
    """A paragraph."""

    text: str


@dataclass(frozen=True)
class Chart:
    """A figure. It is also written to `results/figures/` as `name`.pdf and `name`.png."""

    name: str
    title: str
    caption: str
    figure: Figure


@dataclass(frozen=True)
class Table:
    """A table to sort and filter. Columns without any value are left out."""

    title: str
    rows: pd.DataFrame
    caption: str = ""
    file: str | None = None
    """Where all of it is, from `results/`."""
    folded: bool = False


@dataclass(frozen=True)
class Part:
    """One of `templates/`, and the values to fill it with."""

    template: str
    values: dict[str, Any]


Block = Text | Chart | Table | Part
