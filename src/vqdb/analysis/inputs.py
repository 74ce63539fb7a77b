"""From people's score tables to one DataFrame, and finding columns and groups in it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vqdb.analysis.fits import Floats
from vqdb.core.errors import VqdbError, some, suggest
from vqdb.tables.join import join_tables
from vqdb.tables.read import read_table
from vqdb.tables.table import Table, column_key

Rows = NDArray[np.intp]

IDS = ("stimulus", "source", "condition", "dataset")
SOURCE_NAMES = ("source", "src", "content", "content_id")
WELL_KNOWN = (
    *("psnr", "psnr_y", "ssim", "float_ssim", "ms_ssim", "float_ms_ssim", "vif", "vifp"),
    *("vmaf", "vmaf_neg", "psnr_hvs", "psnr_hvsm", "vsnr", "vqm", "st_mad", "movie"),
)


def read_tables(
    paths: Sequence[Path], numbers: Iterable[str] = (), encoding: str | None = None
) -> pd.DataFrame:
    """Read tables and join them on their id columns. The columns in `numbers` must be numeric."""
    tables = [_wide(read_table(path, encoding)) for path in paths]
    for table in tables:
        if not len(table):
            raise VqdbError(f"{table.path} has a header but no rows.")
    if named := next((table for table in tables if table.find("stimulus")), None):
        tables = [_with_stimulus(table, set(named.text("stimulus"))) for table in tables]
    joined = join_tables(tables, (*IDS, *SOURCE_NAMES))
    present = [name for name in numbers if joined.find(name)]
    frame = joined.frame(IDS, [*well_known(joined.names), *present])
    frame.attrs["name"] = " + ".join(map(str, paths))
    return frame


def _wide(table: Table) -> Table:
    """A table with a row per stimulus and metric, turned into one with a column per metric."""
    label = table.find("metric")
    numeric = [name for name in table.names if label and table.is_numeric(name)]
    value = numeric[0] if len(numeric) == 1 else table.find("value")
    if label is None or value is None:
        return table
    ids = [name for name in table.names if name not in (label, value)]
    keys = list(zip(*map(table.text, ids), strict=True)) or [()] * len(table)
    lines = dict(zip(keys, table.lines, strict=True))
    cells: dict[str, dict[tuple[str, ...], str]] = {}
    for row, (key, metric) in enumerate(zip(keys, table.text(label), strict=True)):
        if key in cells.setdefault(metric, {}):
            raise VqdbError(f"{table.where(row)}: a second '{metric}' for {some(key)}. Keep one.")
        cells[metric][key] = table.columns[value][row]
    columns = {name: [key[i] for key in lines] for i, name in enumerate(ids)}
    columns |= {metric: [found.get(key, "") for key in lines] for metric, found in cells.items()}
    return replace(table, columns=columns, lines=list(lines.values()))


def _with_stimulus(table: Table, stimuli: set[str]) -> Table:
    """The table with a `stimulus` column, if it names these stimuli in some other way."""
    if table.find("stimulus"):
        return table
    options = [table.text(name) for name in table.names if not table.is_numeric(name)]
    if table.find("source") and table.find("condition"):
        parts = zip(table.text("source"), table.text("condition"), strict=True)
        options.append(["/".join(pair) for pair in parts])
    best = max(options, key=lambda cells: len(stimuli.intersection(cells)), default=[])
    if stimuli.isdisjoint(best) or len(set(best)) < len(best):
        return table
    return replace(table, columns={**table.columns, "stimulus": best})


def title(table: pd.DataFrame) -> str:
    """What messages call a table."""
    return str(table.attrs.get("name", "The table"))


def find(table: pd.DataFrame, *names: str) -> str | None:
    """The first of these columns that the table has, regardless of case and spacing."""
    for name in names:
        if name in table.columns:
            return name
        for column in table.columns:
            if column_key(str(column)) == column_key(name):
                return column
    return None


def require(table: pd.DataFrame, *names: str) -> str:
    """Like `find`, but one of the columns must be there."""
    if (column := find(table, *names)) is None:
        hint = suggest(names[0], map(str, table.columns))
        raise VqdbError(f"{title(table)} has no column '{names[0]}'. {hint}")
    return column


def numbers(table: pd.DataFrame, name: str) -> Floats:
    """A column's values, with NaN for the missing ones."""
    cells = table[require(table, name)]
    if cells.dtype == np.float64:
        return cells.to_numpy(np.float64, copy=True)
    values = pd.to_numeric(cells, errors="coerce")
    unread = labels(cells[values.isna()])
    if len(wrong := unread[unread != ""]):
        raise VqdbError(
            f"{title(table)}: '{wrong[0]}' in column '{name}' is not a number. Correct it, "
            "or leave the cell empty."
        )
    return values.to_numpy(np.float64, na_value=np.nan)


def labels(cells: "pd.Series[str]") -> NDArray[np.str_]:
    """Cells as text: `22.0` is `22`, and a missing one is empty."""

    def label(cell: object) -> str:
        if isinstance(cell, bool | np.bool_):
            return str(cell).lower()
        return f"{cell:.12g}" if isinstance(cell, float) else str(cell)

    codes, values = pd.factorize(cells)
    return np.array([*map(label, values), ""])[codes]


def well_known(names: Iterable[str]) -> list[str]:
    """Those of the names that are a well-known metric's, perhaps with `_score` after it."""
    keys = set(map(column_key, WELL_KNOWN))
    return [name for name in names if column_key(str(name)).removesuffix("score") in keys]


def choose_metrics(table: pd.DataFrame, wanted: Sequence[str]) -> list[str]:
    """The metrics asked for, else the well-known ones that have values."""
    found = wanted or [name for name in well_known(table.columns) if table[name].notna().any()]
    if not found:
        raise VqdbError(
            f"{title(table)} has no column with a well-known metric's name. Name the metrics "
            f"(--metrics) among: {some(list(table.columns), 30)}."
        )
    return list(dict.fromkeys(found))


def sources(table: pd.DataFrame, column: str | None = None) -> NDArray[np.str_]:
    """Each row's source: from `column`, a column with a usual name, or `SOURCE/CONDITION`."""
    if column := (require(table, column) if column else find(table, *SOURCE_NAMES)):
        names = labels(table[column])
        if blank := int((names == "").sum()):
            raise VqdbError(f"{title(table)}: '{column}' is empty in {blank} rows. Fill it in.")
        return names
    stimuli = labels(table[name]).tolist() if (name := find(table, "stimulus")) else []
    if stimuli and all("/" in stimulus for stimulus in stimuli):
        return np.array([stimulus.rpartition("/")[0] for stimulus in stimuli])
    raise VqdbError(
        f"{title(table)} does not say which source each row comes from. Add a column 'source', "
        "or name another with --source."
    )


def rows_by(names: NDArray[np.str_]) -> dict[str, Rows]:
    """The rows of each name, in the order of first appearance."""
    codes, values = pd.factorize(names)
    rows = np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1])
    return dict(zip(map(str, values), rows, strict=False))


def groups(table: pd.DataFrame, by: str) -> Iterator[tuple[str, Rows]]:
    """The rows of each value of a column, or of crossed columns `a+b`, named as in `a=1 b=2`."""
    names = [by] if find(table, by) else [name.strip() for name in by.split("+")]
    keys = pd.DataFrame(
        {
            name: sources(table) if name == "source" else table[require(table, name)].to_numpy()
            for name in names
        }
    )
    keys = keys.sort_values(names, kind="stable", na_position="first")
    parts = zip(*(np.char.add(f"{name}=", labels(keys[name])) for name in names), strict=True)
    for label, rows in rows_by(np.array([" ".join(part) for part in parts])).items():
        yield label, keys.index.to_numpy()[rows]


def stimulus_names(table: pd.DataFrame) -> NDArray[np.str_]:
    """What to call each row: its `stimulus`, a text column without repeats, or its number."""
    if column := find(table, "stimulus"):
        return labels(table[column])
    if (source := find(table, "source")) and (condition := find(table, "condition")):
        return np.char.add(np.char.add(labels(table[source]), "/"), labels(table[condition]))
    for column in table.columns:
        if not pd.api.types.is_numeric_dtype(table[column]) and table[column].is_unique:
            return labels(table[column])
    return np.array([f"row {row + 1}" for row in range(len(table))])
