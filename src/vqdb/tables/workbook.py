"""The cells of an .xlsx workbook, as text."""

import datetime
import io
import unicodedata
import warnings
from typing import Any

from vqdb.core.errors import VqdbError
from vqdb.tables.write import unguard


def read_sheets(data: bytes, name: str) -> dict[str, list[list[str]]]:
    """The rows of each visible sheet. A formula gives the value that was saved with it."""
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            values = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(data))
    except Exception as error:  # openpyxl lets through whatever its XML parsers raise
        raise VqdbError(f"{name} is a damaged workbook ({error}). Save it again.") from None
    return {
        sheet.title: _rows(sheet, formulas[sheet.title], name)
        for sheet in values.worksheets
        if sheet.sheet_state == "visible"
    }


def _rows(sheet: Any, formulas: Any, name: str) -> list[list[str]]:
    rows = []
    for cells in sheet.iter_rows():
        for cell in cells:
            is_unset = cell.value is None and cell.data_type == "n"
            if is_unset and formulas.cell(cell.row, cell.column).data_type == "f":
                raise VqdbError(
                    f"{name}, cell {cell.coordinate}: the formula has never been calculated. Open"
                    " the workbook in a spreadsheet program and save it."
                )
        rows.append([_text(cell.value, cell.number_format) for cell in cells])
    for merged in sheet.merged_cells.ranges:  # a name merged down its rows belongs to each
        for row in rows[merged.min_row : merged.max_row]:
            row[merged.min_col - 1] = rows[merged.min_row - 1][merged.min_col - 1]
    return rows


def _text(value: object, number_format: str) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case int() | float() if float(value).is_integer() and abs(value) < 1e15:
            shown_digits = len(number_format) if set(number_format) == {"0"} else 1
            return f"{int(value):0{shown_digits}d}"
        case datetime.datetime():
            return value.isoformat(" ").removesuffix(" 00:00:00")
    return unguard(unicodedata.normalize("NFC", str(value))).strip()
