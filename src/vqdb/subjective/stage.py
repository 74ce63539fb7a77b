"""Every table that a project makes from its votes."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from vqdb.core.errors import VqdbError, log, suggest
from vqdb.subjective.anova import anova_table
from vqdb.subjective.columns import TABLES
from vqdb.subjective.curves import mean_curves
from vqdb.subjective.levels import Sheet
from vqdb.subjective.psychometric import fit_correct_rates
from vqdb.subjective.scores import score_votes
from vqdb.subjective.settings import VoteSettings
from vqdb.subjective.votes import read_votes
from vqdb.tables.paths import cell_path


def analyse_votes(
    settings: VoteSettings,
    database: pd.DataFrame,
    folder: Path = Path(),
    encoding: str | None = None,
) -> dict[str, pd.DataFrame]:
    """The `TABLES`, by name. The paths in `settings` start from `folder`.

    A table that these votes cannot give has its columns and no rows.
    """
    for column in (settings.over, *settings.curves_by):
        if column not in database and column != "qp":
            hint = suggest(column, database.columns)
            raise VqdbError(f"The database has no column '{column}', which `votes` names. {hint}")
    votes = read_votes(
        [cell_path(file, folder) for file in settings.files],
        database=database,
        scale=settings.scale,
        columns=settings.columns,
        training=settings.training,
        encoding=encoding,
    )
    scores = score_votes(votes, settings.model, settings.screen, settings.min_correlation)
    tables = {name: pd.DataFrame(columns=columns) for name, columns in TABLES.items()}
    tables["scores"] = scores.stimuli.reindex(columns=TABLES["scores"])
    tables["subjects"], tables["votes_left_out"] = scores.subjects, scores.left_out

    sheet, over = Sheet(tables["scores"], database), settings.over
    with _if_possible("ANOVA table"):
        tables["anova"] = anova_table(sheet, over)
    with _if_possible("rate-quality curves"):
        groupings = [[], *([column] for column in settings.curves_by)]
        curves = [mean_curves(sheet, over, by) for by in groupings]
        tables["curves"] = pd.concat(curves, ignore_index=True)
    if "correct_rate" in scores.stimuli:
        with _if_possible("psychometric fit"):
            tables["psychometric"], tables["correct_rates"] = fit_correct_rates(sheet, over)
    return tables


@contextmanager
def _if_possible(what: str) -> Iterator[None]:
    """A design that does not suit one analysis still has its scores."""
    try:
        yield
    except VqdbError as error:
        log.warning("No %s: %s", what, error)
