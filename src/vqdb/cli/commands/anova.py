"""`vqdb anova`."""

from vqdb.cli import options
from vqdb.cli.commands.curves import By, Database, Over, Score, Scores
from vqdb.cli.output import show

PANEL = "Viewers"


def command(
    scores: Scores,
    database: Database = None,
    over: Over = "qp",
    by: By = None,
    score: Score = "score",
    output: options.Output = None,
    encoding: options.Encoding = None,
) -> None:
    """Count the sources on which viewers tell two QPs apart, for each pair of QPs.

    Example: vqdb anova scores.csv --database database.csv
    """
    from vqdb.subjective.anova import anova_table
    from vqdb.subjective.levels import Sheet

    table = anova_table(Sheet(scores, database, encoding), over, options.words(by), score)
    show(table, output, filter(None, [scores, database]))
