"""`vqdb psychometric`."""

from typing import Annotated

import typer

from vqdb.cli import options
from vqdb.cli.commands.curves import By, Database, Over, Scores
from vqdb.cli.output import show

PANEL = "Viewers"


def command(
    scores: Scores,
    database: Database = None,
    over: Over = "qp",
    by: By = None,
    per_level: Annotated[
        bool, typer.Option("--per-level", help="Give each level's observed and fitted rate.")
    ] = False,
    output: options.Output = None,
    encoding: options.Encoding = None,
) -> None:
    """Fit the correct rate over QP, and find the QP at which it reaches 75%.

    Example: vqdb psychometric scores.csv --database database.csv
    """
    from vqdb.subjective.levels import Sheet
    from vqdb.subjective.psychometric import fit_correct_rates

    fits, points = fit_correct_rates(Sheet(scores, database, encoding), over, options.words(by))
    show(points if per_level else fits, output, filter(None, [scores, database]))
