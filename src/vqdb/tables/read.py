"""The one reader of people's tables: sheets, votes and scores."""

from collections import Counter
from itertools import zip_longest
from pathlib import Path

from vqdb.core.errors import VqdbError
from vqdb.tables.grid import read_grid
from vqdb.tables.layout import header_and_body
from vqdb.tables.table import Table
from vqdb.tables.text import read_bytes


def read_table(path: Path, encoding: str | None = None) -> Table:
    """Read CSV in any dialect, an .xlsx workbook, or a zip that holds one table.

    Titles above the header, empty rows and empty columns are passed over. A column without a
    header is called `column_N`, counting from 1. `encoding` is for files that are not Unicode.
    """
    rows, delimiter = read_grid(read_bytes(path), str(path), encoding)
    if not rows:
        raise VqdbError(f"{path} is empty. A table needs a header row that names its columns.")
    header, body = header_and_body(rows, str(path))
    for row in body:
        if any(row.cells[len(header.cells) :]):
            raise VqdbError(
                f"{path}, line {row.line}: {len(row.cells)} cells, but the header on line"
                f" {header.line} has {len(header.cells)}. Put quotes around cells that hold"
                f" {delimiter!r}, or name every column."
            )
    columns = zip_longest(header.cells, *(row.cells for row in body), fillvalue="")
    used = [column for column in columns if any(column)]
    names = [column[0] or f"column_{number}" for number, column in enumerate(used, 1)]
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        raise VqdbError(
            f"{path}, line {header.line}: {count} columns are called '{name}'. The first row of"
            " the table must give each column a name of its own."
        )
    cells = {name: list(column[1:]) for name, column in zip(names, used, strict=True)}
    return Table(path, cells, [row.line for row in body], delimiter)
