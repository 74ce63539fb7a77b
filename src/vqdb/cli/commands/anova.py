"""`vqdb anova`."""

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
    output: options.Output = None,
    encoding: options.Encoding = None,
) -> None:
    """Count the sources on which viewers tell two QPs apart, for each pair of QPs.

    Example: vqdb anova scores.csv --database results/database.csv
    """
    from vqdb.subjective.anova import anova_table
    from vqdb.subjective.levels import Sheet

    table = anova_table(Sheet(scores, database, encoding), over, options.words(by), score)
    show(table, output, [scores, database])
