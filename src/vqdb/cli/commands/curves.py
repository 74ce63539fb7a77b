"""`vqdb curves`, and the options that it shares with `anova` and `psychometric`."""

from pathlib import Path
from typing import Annotated

import typer

from vqdb.cli import options
from vqdb.cli.output import show

PANEL = "Viewers"

Scores = Annotated[
    Path, typer.Argument(metavar="SCORES", help="A row per PVS, as `vqdb scores` gives.")
]
Database = Annotated[
    Path | None, typer.Option(metavar="TABLE", help="More columns on the same PVSs, such as qp.")
]
Over = Annotated[str, typer.Option(metavar="COLUMN", help="The column that holds the levels.")]
By = Annotated[str | None, typer.Option(metavar="A,B", help="Columns to group the PVSs by.")]
Score = Annotated[str, typer.Option(metavar="COLUMN", help="The column that holds the scores.")]


def command(
    scores: Scores,
    database: Database = None,
    over: Over = "qp",
    by: By = None,
    score: Score = "score",
    rate: Annotated[
        str, typer.Option(metavar="COLUMN", help="The column that holds the bit rates.")
    ] = "bitrate_kbps",
    output: options.Output = None,
    encoding: options.Encoding = None,
) -> None:
    """Average rate and quality over the sources, for each QP and group.

    Example: vqdb curves scores.csv --database database.csv --by texture
    """
    from vqdb.subjective.curves import mean_curves
    from vqdb.subjective.levels import Sheet

    curves = mean_curves(Sheet(scores, database, encoding), over, options.words(by), score, rate)
    show(curves, output, filter(None, [scores, database]))
