"""`vqdb curves`."""

from typing import Annotated

import typer

from vqdb.cli import analysis_options as shared
from vqdb.cli import options
from vqdb.cli.output import show

PANEL = "Viewers"


def command(
    scores: shared.Scores,
    database: shared.Database = None,
    over: shared.Over = "qp",
    by: shared.By = None,
    score: shared.Score = "score",
    rate: Annotated[
        str, typer.Option(metavar="COLUMN", help="The column that holds the bitrates.")
    ] = "bitrate_kbps",
    output: options.Output = None,
    encoding: options.Encoding = None,
) -> None:
    """Average rate and quality over the sources, for each QP and group.

    Example: vqdb curves scores.csv --database results/database.csv --by texture_class
    """
    from vqdb.subjective.curves import mean_curves
    from vqdb.subjective.levels import Sheet

    curves = mean_curves(Sheet(scores, database, encoding), over, options.words(by), score, rate)
    show(curves, output, [scores, database])
