"""Finding unreliable subjects."""

import numpy as np
import pandas as pd

from vqdb.subjective.settings import Screen

ROUNDING = 1e-9  # votes on a category scale often lie exactly on a limit


def screen_subjects(
    trials: pd.DataFrame, screen: Screen, min_correlation: float | None = None
) -> pd.DataFrame:
    """Each subject's `rejected`, `n`, `above`, `below` and `correlation`, from the trials' `value`.

    - `bt500`: more than 5% of the subject's values lie far out, and about as many above as below.
    - `correlation` (VQEG HDTV): Pearson's r with the panel's means is below 0.75.
    - `bt1788`: the smaller of Pearson's and Spearman's r is below both the panel's mean r less one
      standard deviation and a limit, which is 0.85 for DSCQS and otherwise 0.7.

    A subject whose values do not vary has no correlation, and fails the last two.
    """
    subjects = _far_out(trials)
    own = trials.groupby(["subject", "stimulus"])["value"].mean()
    pairs = pd.DataFrame({"own": own, "panel": own.groupby("stimulus").transform("mean")})
    r = _correlation(pairs).reindex(subjects.index)
    rejected = pd.Series(False, subjects.index)
    if screen == "bt500":
        far, lopsided = subjects["above"] + subjects["below"], subjects["above"] - subjects["below"]
        rejected = (far / subjects["n"] > 0.05) & (lopsided.abs() / far < 0.3)
    elif screen == "correlation":
        rejected = ~(r >= (0.75 if min_correlation is None else min_correlation))
    elif screen == "bt1788":
        ranks = pairs.round(9).groupby("subject").rank()
        r = r.clip(upper=_correlation(ranks).reindex(subjects.index))
        usual = 0.85 if trials["reference_vote"].notna().any() else 0.7
        limit = np.fmin(usual if min_correlation is None else min_correlation, r.mean() - r.std())
        rejected = ~(r >= limit - ROUNDING)
    return subjects.assign(rejected=rejected, correlation=r)


def _far_out(trials: pd.DataFrame) -> pd.DataFrame:
    """BT.500's P and Q: values at least k standard deviations from their presentation's mean.

    k is 2 where the kurtosis β₂ is from 2 to 4, and otherwise √20. Each repeat is a presentation
    of its own. One on which all agree has no outliers, though the formula would make all so.
    """
    presentation = [trials["stimulus"], trials.groupby(["subject", "stimulus"]).cumcount()]

    def mean(values: "pd.Series[float]") -> "pd.Series[float]":
        return values.groupby(presentation).transform("mean")

    deviation = trials["value"] - mean(trials["value"])
    sd = deviation.groupby(presentation).transform("std")
    kurtosis = mean(deviation**4) / mean(deviation**2) ** 2
    k = np.where(kurtosis.between(2 - ROUNDING, 4 + ROUNDING), 2, np.sqrt(20))
    far = (sd > ROUNDING) & (deviation.abs() >= k * sd - ROUNDING)
    counts = pd.DataFrame({"n": 1, "above": far & (deviation > 0), "below": far & (deviation < 0)})
    return counts.groupby(trials["subject"], sort=False).sum()


def _correlation(pairs: pd.DataFrame) -> "pd.Series[float]":
    """Each subject's Pearson's r between `own` and `panel`; NaN where one does not vary."""
    centred = pairs - pairs.groupby("subject").transform("mean")
    squares = (centred**2).groupby("subject").sum()
    scale = (squares["own"] * squares["panel"]) ** 0.5
    products = (centred["own"] * centred["panel"]).groupby("subject").sum()
    return products / scale.where(scale > ROUNDING)
