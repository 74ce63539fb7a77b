"""Showing a table: aligned on a terminal, CSV anywhere else."""

import sys
from collections.abc import Iterable
from pathlib import Path

from vqdb.core.errors import VqdbError
from vqdb.tables.write import Columns, cells, to_csv, write_table


def show(table: Columns, output: Path | None = None, inputs: Iterable[Path] = ()) -> None:
    """Print a table, or write it to `output`, which may not be one of the command's `inputs`."""
    if output is not None:
        refuse_overwrite(output, inputs)
        write_table(table, output)
    elif sys.stdout.isatty():
        _print_aligned(table)
    else:
        sys.stdout.buffer.write(to_csv(table).encode())
        sys.stdout.flush()


def refuse_overwrite(output: Path, inputs: Iterable[Path]) -> None:
    """Stop before an output takes the place of an input."""
    if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
        raise VqdbError(f"{output} is also an input. Name another file for the output.")


def _print_aligned(table: Columns) -> None:
    from rich import box, console
    from rich.table import Table
    from rich.text import Text

    header, *rows = cells(table, digits=6)
    view = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for name in header:
        view.add_column(Text(name), no_wrap=True)
    for row in rows:
        view.add_row(*map(Text, row))
    console.Console(width=10_000).print(view)  # a long line wraps; a cut number would mislead
