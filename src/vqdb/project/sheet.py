"""The source sheet: one row per clip."""

import math
from pathlib import Path

from vqdb.core.errors import VqdbError
from vqdb.project.clips import Clip, source_name
from vqdb.project.columns import free_name
from vqdb.tables.paths import cell_path
from vqdb.tables.read import read_table
from vqdb.tables.table import Table
from vqdb.video.info import Hints

# Each column that vqdb reads, with the other names that it may have.
KNOWN = {
    "file": ("path", "filename"),
    "source": ("id",),
    "start": (),
    "seconds": (),
    "crop": (),
    "size": (),
    "width": (),
    "height": (),
    "fps": ("frame_rate",),
    "pix_fmt": (),
    "range": (),
}
_FULL_RANGE = {"": None, "full": True, "pc": True, "limited": False, "tv": False}


def read_sheet(path: Path, encoding: str | None, problems: list[str]) -> list[Clip]:
    """The clips of a sheet. What is wrong with a row is added to `problems`."""
    table = read_table(path, encoding)
    table.require("file", *KNOWN["file"])
    if not len(table):
        raise VqdbError(f"{path} has no rows. Give each clip a row.")
    headers = {key: table.find(key, *others) for key, others in KNOWN.items()}
    free = [name for name in table.names if name not in headers.values()]
    cells = {key: table.text(name) if name else [""] * len(table) for key, name in headers.items()}
    start, seconds = (
        table.floats(key) if headers[key] else [math.nan] * len(table)
        for key in ("start", "seconds")
    )
    carried = {free_name(name): _carried(table, name) for name in free}
    clips = []
    for index in range(len(table)):
        row = {key: column[index] for key, column in cells.items()}
        try:
            columns = {name: column[index] for name, column in carried.items()}
            clips.append(_clip(row, start[index], seconds[index], columns, path.parent))
        except VqdbError as error:
            problems.append(f"{table.where(index)}: {error}")
    return clips


def _carried(table: Table, name: str) -> list[str]:
    """A free column as written, but for decimal commas."""
    if table.delimiter != "," and table.is_numeric(name):
        return [cell.replace(",", ".") for cell in table.text(name)]
    return table.text(name)


def _clip(
    row: dict[str, str], start: float, seconds: float, columns: dict[str, str], folder: Path
) -> Clip:
    if not row["file"]:
        raise VqdbError("it names no file. Fill in `file`, or remove the row.")
    if start < 0 or seconds <= 0 or math.inf in (start, seconds):
        raise VqdbError("`start` must be 0 or more, and `seconds` above 0. Both are in seconds.")
    if row["range"].lower() not in _FULL_RANGE:
        raise VqdbError(f"'{row['range']}' is no range. Write full or limited.")
    path = cell_path(row["file"], folder)
    if not path.exists() and (from_project := cell_path(row["file"], Path())).exists():
        path = from_project
    size = row["size"] or (f"{row['width']}x{row['height']}" if row["width"] else None)
    return Clip(
        source_name(row["source"] or path.stem),
        path,
        Hints(
            size,
            row["fps"].replace(",", ".") or None,
            row["pix_fmt"] or None,
            _FULL_RANGE[row["range"].lower()],
        ),
        start=None if math.isnan(start) else start,
        seconds=None if math.isnan(seconds) else seconds,
        crop=row["crop"] or None,
        columns=columns,
    )
