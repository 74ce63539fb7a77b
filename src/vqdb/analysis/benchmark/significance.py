"""Whether one metric is better than another, at the 5% level.

Every test gives 1 if the first is better, −1 if it is worse and 0 if they cannot be told apart.
All but the last are section IV of Hanhart, Korshunov and Ebrahimi's UHD benchmark, and two-tailed.
"""

import numpy as np
from scipy import stats

from vqdb.analysis.benchmark.indexes import Points, indexes
from vqdb.analysis.fits import PARAMETERS, Curve
from vqdb.analysis.settings import Fit

LEVEL = 0.05
TESTS = ("plcc", "srocc", "rmse", "outlier_ratio", "residuals")


def compare(first: tuple[Points, Curve], second: tuple[Points, Curve], fit: Fit) -> list[float]:
    """The verdict of each of `TESTS` on the same stimuli, or NaN where an index is unknown."""
    sides = (first, second)
    plcc, srocc, rmse, outliers, *_ = np.transpose([indexes(*side, fit) for side in sides])
    variances = np.var([points.score - curve.predict(points.metric) for points, curve in sides], 1)
    n, with_interval = len(first[0].score), int(np.isfinite(first[0].limits[:, 0]).sum())
    return [
        compare_correlations(plcc[0], plcc[1], n),
        compare_correlations(srocc[0], srocc[1], n),
        compare_rmse(rmse[0], rmse[1], n, PARAMETERS[fit]),
        compare_outlier_ratios(outliers[0], outliers[1], with_interval or n),
        compare_residuals(variances[0], variances[1], n),
    ]


def compare_correlations(first: float, second: float, n: int) -> float:
    """z = (atanh r₁ − atanh r₂) / √(2/(n − 3)), for PLCC or SROCC on n > 3 stimuli."""
    z = np.arctanh(np.clip([first, second], -1 + 1e-12, 1 - 1e-12))
    return _beyond(z[0] - z[1], _critical(n) * np.sqrt(2 / (n - 3)))


def compare_rmse(first: float, second: float, n: int, parameters: int) -> float:
    """F = RMSE₁²/RMSE₂², with n − parameters degrees of freedom on each side."""
    return _smaller(first**2, second**2, n - parameters, 1 - LEVEL / 2)


def compare_outlier_ratios(first: float, second: float, n: int) -> float:
    """z = (p₁ − p₂) / √(2p(1 − p)/n), where p is the mean of the two."""
    p = (first + second) / 2
    return _beyond(second - first, _critical(n) * np.sqrt(2 * p * (1 - p) / n))


def compare_residuals(first: float, second: float, n: int) -> float:
    """BVI-HD's F-test on the variances of the residuals: one-tailed, n − 1 degrees of freedom."""
    return _smaller(first, second, n - 1, 1 - LEVEL)


def _critical(n: int) -> float:
    return float(stats.norm.isf(LEVEL / 2) if n >= 30 else stats.t.isf(LEVEL / 2, n - 1))


def _beyond(difference: float, limit: float) -> float:
    if np.isnan(difference):
        return np.nan
    return int(difference > limit) - int(difference < -limit)


def _smaller(first: float, second: float, freedom: int, quantile: float) -> float:
    limit = stats.f.ppf(quantile, freedom, freedom)
    return int(second > limit * first) - int(first > limit * second)
