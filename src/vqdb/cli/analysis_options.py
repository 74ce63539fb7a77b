"""Options that the commands on score tables share."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from vqdb.cli.output import refuse_overwrite
from vqdb.core.errors import VqdbError

Tables = Annotated[
    list[Path], typer.Argument(metavar="TABLE...", help="Tables, joined on their id columns.")
]
Datasets = Annotated[
    list[Path],
    typer.Argument(
        metavar="DATASET...", help="Each a table, or a folder of tables to join on their ids."
    ),
]
Metrics = Annotated[
    str | None,
    typer.Option(metavar="A,B", help="The metrics' columns.", show_default="the well-known ones"),
]
By = Annotated[
    str | None,
    typer.Option(metavar="A,B", help="Columns whose values form groups; A+B crosses two."),
]
Source = Annotated[
    str | None,
    typer.Option(metavar="COLUMN", help="Each row's source.", show_default="source or src"),
]


def figure(what: str) -> object:
    """The `--figure` option of a command."""
    return typer.Option(metavar="FILE", help=f"{what}, as PNG, PDF or SVG.")


def refuse_clashes(inputs: Sequence[Path], *outputs: Path | None) -> None:
    """Stop, before the work, if an output would replace an input or another output."""
    named = [output for output in outputs if output]
    files = [file for path in inputs for file in (path.rglob("*") if path.is_dir() else [path])]
    for output in named:
        refuse_overwrite(output, files)
    if len({output.resolve() for output in named}) < len(named):
        raise VqdbError("Two outputs have the same name. Give each a file of its own.")
