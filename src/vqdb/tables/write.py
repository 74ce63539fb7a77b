"""Writing CSV: the same bytes for the same values, and no text that a spreadsheet would run."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Protocol

from vqdb.core.files import write_text

DIGITS = 9
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


class Columns(Protocol):
    """Named columns of equal length: a DataFrame, or a dict of lists or arrays."""

    def items(self) -> Iterable[tuple[Any, Any]]: ...


def columns_of(rows: Iterable[Mapping[str, object]]) -> dict[str, list[object]]:
    """Turn rows into columns, in the order of first appearance, with gaps left empty."""
    rows = list(rows)
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name) for row in rows] for name in names}


def write_table(table: Columns, path: Path) -> None:
    """Write a CSV file, whole or not at all."""
    write_text(path, to_csv(table))


def to_csv(table: Columns) -> str:
    """A table as CSV text."""
    lines = []
    for row in cells(table):
        # The csv module quotes a carriage return only if it is part of the line ending.
        line = io.StringIO()
        csv.writer(line, lineterminator="\r\n").writerow(map(guard, row))
        lines.append(line.getvalue()[:-2] + "\n")
    return "".join(lines)


def cells(table: Columns, digits: int = DIGITS) -> Iterator[list[str]]:
    """The header, then each row, as text."""
    columns = list(table.items())
    yield [str(name) for name, _ in columns]
    for row in zip(*(values for _, values in columns), strict=True):
        yield [_text(value, digits) for value in row]


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def unguard(text: str) -> str:
    """Undo `guard`."""
    return text[1:] if text.startswith("'") and guard(text[1:]) == text else text


def _text(value: object, digits: int) -> str:
    if isinstance(value, str):  # a file's name need not be Unicode
        return value.encode(errors="backslashreplace").decode()
    if value is None or type(value).__name__ == "NAType":
        return ""
    if type(value).__name__ == "bool":  # Python's or NumPy's
        return "true" if value else "false"
    if isinstance(value, Integral):
        return str(value)
    if isinstance(value, Real):
        number = float(value) + 0.0  # no negative zero
        if not math.isfinite(number):
            return "" if math.isnan(number) else str(number)
        return (
            str(int(number))
            if number.is_integer() and abs(number) < 1e15
            else f"{number:.{digits}g}"
        )
    return str(value)
