"""Mean rate-quality curves, as in BVI-SynTex (Katsenou et al. 2020, figures 8 and 10)."""

from collections.abc import Sequence

import pandas as pd

from vqdb.core.errors import log
from vqdb.subjective.levels import CURVE, Sheet


def mean_curves(
    sheet: Sheet,
    over: str = "qp",
    by: Sequence[str] = (),
    score: str = "score",
    rate: str = "bitrate_kbps",
) -> pd.DataFrame:
    """A row per curve and level: the mean rate and score of its PVSs, with their spreads."""
    rows = sheet.along(over, by, rate=sheet.numbers(rate), score=sheet.numbers(score))
    points = rows.groupby([*CURVE, "level"], as_index=False).agg(
        rate=("rate", "mean"),
        rate_sd=("rate", "std"),
        score=("score", "mean"),
        sd=("score", "std"),
        se=("score", "sem"),
        n=("score", "count"),
        sources=("source", frozenset),
    )
    if (points.groupby(CURVE)["sources"].nunique() > 1).any():
        log.warning(
            "%s: a curve's points are means over different sources, which can bend it.", sheet.name
        )
    points = points.sort_values([*CURVE, "rate"], ignore_index=True)
    return points.drop(columns="sources").rename(columns={"rate": rate, "rate_sd": f"{rate}_sd"})
