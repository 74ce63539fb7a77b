"""The fits against general-purpose optimisers and curves with known parameters."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import leastsq, minimize
from scipy.special import expit

from vqdb.analysis.fits import NoFitError, fit_curve

FITS = ["linear", "cubic", "logistic"]
seeds = st.integers(0, 2**32 - 1)


def cloud(seed, n=30):
    """Simulated points that rise, fall or wave, with weights."""
    random = np.random.default_rng(seed)
    x = random.uniform(size=n)
    y = np.sin(random.uniform(1, 9) * x + random.uniform(0, 6)) + random.normal(0, 0.2, n)
    return x, y, random.uniform(0.2, 2, n)


def loss(fit, x, y, w):
    return w @ (y - fit_curve(fit, x, y, w).predict(x)) ** 2


def best_of_many_starts(x, y, w, starts=30):
    random, x = np.random.default_rng(0), (x - x.mean()) / x.std()

    def errors(p):
        return np.sqrt(w) * (y - p[0] - p[1] * expit(p[2] * (x - p[3])))

    points = ([y.min(), np.ptp(y), random.normal(0, 4), random.choice(x)] for _ in range(starts))
    return min(np.sum(errors(leastsq(errors, p, full_output=True)[0]) ** 2) for p in points)


@given(seeds)
def test_line_is_numpys(seed):
    x, y, w = cloud(seed)
    expected = np.polyval(np.polyfit(x, y, 1, w=np.sqrt(w)), x)
    assert fit_curve("linear", x, y, w).predict(x) == pytest.approx(expected)


@given(seeds)
def test_cubic_is_the_constrained_optimum(seed):
    x, y, w = cloud(seed)
    grid = np.linspace(x.min(), x.max(), 200)
    design, slopes = np.vander(x, 4), np.vander(grid, 3) * [3, 2, 1] @ np.eye(3, 4)
    optima = [
        minimize(
            lambda c: w @ (design @ c - y) ** 2,
            np.zeros(4),
            jac=lambda c: 2 * design.T @ (w * (design @ c - y)),
            constraints={"type": "ineq", "fun": rows.__matmul__, "jac": lambda c, m=rows: m},
            tol=1e-12,
        ).fun
        for rows in (slopes, -slopes)
    ]
    assert loss("cubic", x, y, w) == pytest.approx(min(optima), rel=1e-3)


@pytest.mark.parametrize("fit", FITS)
@given(seed=seeds)
def test_curve_is_monotonic_in_its_stated_direction(fit, seed):
    x, y, w = cloud(seed)
    curve = fit_curve(fit, x, y, w)
    steps = np.diff(curve.predict(np.linspace(x.min(), x.max(), 500)))
    assert (steps if curve.rising else -steps).min() > -1e-9


@pytest.mark.parametrize(
    ("low", "high", "centre", "width"),
    [(20, 50, 33, 3), (0.9990, 0.9999, 0.9996, -1e-4), (0, 1e-5, 2e-6, 5e-7), (1e6, 9e6, 1e7, 2e6)],
)
def test_logistic_is_recovered_on_any_scale_without_warnings(low, high, centre, width):
    x = np.linspace(low, high, 54)
    y = 80 - 70 * expit((x - centre) / width)
    with warnings.catch_warnings(action="error"):
        curve = fit_curve("logistic", x, y)
    assert curve.predict(x) == pytest.approx(y, abs=1e-4)
    assert (curve.rising, curve.flag) == (width < 0, "")


@pytest.mark.parametrize("shape", [lambda x: 3 * x, lambda x: np.exp(4 * x), lambda x: -(9**-x)])
def test_logistic_reaches_its_limits(shape):
    x = np.linspace(0, 1, 20)
    assert fit_curve("logistic", x, shape(x)).predict(x) == pytest.approx(shape(x), abs=2e-3)


@pytest.mark.parametrize("seed", range(6))
def test_logistic_matches_many_random_starts(seed):
    assert loss("logistic", *cloud(seed)) <= best_of_many_starts(*cloud(seed)) * 1.0001


@pytest.mark.parametrize("metric", ["psnr_score", "ssim_score", "vmaf_score", "niqe_value"])
def test_logistic_matches_many_random_starts_on_real_scores(data, metric):
    folder = data / "tables/avt-vqdb-uhd-1/test_2"
    table = pd.read_csv(folder / "mos_ci.csv").merge(pd.read_csv(folder / "objective_scores.csv"))
    points = table[metric].to_numpy(), table["MOS"].to_numpy(), np.ones(len(table))
    assert loss("logistic", *points) <= best_of_many_starts(*points) * 1.0001


def test_a_step_is_flagged():
    x = np.arange(12.0)
    assert "step" in fit_curve("logistic", x, 1 + 3.0 * (x > 5)).flag


@pytest.mark.parametrize("fit", ["cubic", "logistic"])
def test_two_levels_are_fitted_and_flagged(fit):
    x, y = np.repeat([22.0, 37.0], 3), np.array([4, 5, 6, 1, 2, 3.0])
    curve = fit_curve(fit, x, y)
    assert curve.predict(x) == pytest.approx([5, 5, 5, 2, 2, 2])
    assert "2 distinct values" in curve.flag


@pytest.mark.parametrize(
    ("fit", "x", "y", "reason"),
    [
        ("logistic", [1, 2, 3, 4], [1, 2, 4, 5], "more than 4 stimuli"),
        ("linear", [], [], "has 0"),
        ("cubic", [7] * 5, [1, 2, 3, 4, 5], "metric is constant"),
        ("logistic", [1, 2, 3, 4, 5], [0.3, 0.1 + 0.2, 0.3, 0.3, 0.3], "scores are constant"),
        ("linear", [-1, 0, 1], [1, 0, 1], "collapsed"),
        ("logistic", [1, 1, 2, 2, 3, 3], [1, 5, 1, 5, 1, 5], "collapsed"),
        ("cubic", [1, 1, 2, 2, 3, 3], [1, 5, 1, 5, 1, 5], "collapsed"),
    ],
)
def test_degenerate_points_give_a_reason(fit, x, y, reason):
    with pytest.raises(NoFitError, match=reason):
        fit_curve(fit, np.array(x, float), np.array(y, float))
