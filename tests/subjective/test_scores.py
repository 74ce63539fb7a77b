"""Models and screening on simulated votes, against their definitions."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from numpy.testing import assert_allclose
from scipy import stats

from tests.subjective.simulated import simulated_votes
from tests.support import vqdb
from vqdb.subjective import models
from vqdb.subjective.scores import score_votes
from vqdb.subjective.votes import read_votes


def wide(matrix):
    """A row per stimulus and a column per subject."""
    table = pd.DataFrame(matrix).add_prefix("s")
    return table.assign(stimulus=[f"clip{row}" for row in range(len(table))])


def scored(matrix, *arguments):
    return score_votes(read_votes([wide(matrix)]), *arguments)


def panel(seed, stimuli=40, subjects=16):
    random = np.random.default_rng(seed)
    quality, bias = random.uniform(1, 5, (stimuli, 1)), random.normal(0, 0.3, subjects)
    noise = random.normal(size=(stimuli, subjects)) * random.uniform(0.4, 1.3, subjects)
    return (quality + bias + noise).round().clip(1, 5)


def test_mos_has_students_interval():
    votes = np.random.default_rng(0).uniform(0, 100, (5, 7))
    votes[1, :3] = np.nan
    for row, score in zip(votes, scored(votes).stimuli.itertuples(), strict=True):
        row = row[~np.isnan(row)]
        low, high = stats.ttest_1samp(row, 0).confidence_interval()
        expected = row.mean(), row.std(ddof=1), stats.sem(row), (high - low) / 2, len(row)
        assert (score.score, score.sd, score.se, score.ci, score.n) == pytest.approx(expected)


def test_repeats_count_once(write):
    votes = write("subject,stimulus,vote\na,x,1\na,x,2\na,x,3\nb,x,4\n")
    assert list(vqdb("scores", votes).table.loc[0, ["score", "se", "n"]]) == [3, 1, 2]


def test_p910_vector():
    """The values are those of the reference program in sureal's itut_p910_demo."""
    j, i = np.mgrid[:40, :16]
    n = 16 * j + i
    votes = 20 + j + i + ((37 * n**2 + 11 * n) % 101 % 13 - 6) * (2 + i % 2)
    assert votes.sum() == 28693
    stimuli, subjects, _ = scored(votes, "p910")
    assert_allclose(stimuli["score"][:3], [26.300105, 26.593923, 27.403133], atol=1e-6)
    assert_allclose(stimuli["se"][:3], [1.802010, 2.149073, 1.988474], atol=1e-6)
    assert_allclose(stimuli["ci"], 1.95996 * stimuli["se"], rtol=1e-5)
    assert_allclose(subjects["bias"][:3], [-8.232813, -5.007812, -4.182812], atol=1e-6)
    assert_allclose(subjects["inconsistency"][:3], [6.915467, 10.107772, 6.094052], atol=1e-6)
    assert set(stimuli["flag"]) == {""}


def test_p913_removes_each_subjects_bias():
    votes = panel(1)
    votes[::3, 2] = np.nan
    bias = np.nanmean(votes - np.nanmean(votes, axis=1, keepdims=True), axis=0)
    stimuli = scored(votes, "p913").stimuli
    assert_allclose(stimuli["score"], np.nanmean(votes - bias, axis=1))
    assert_allclose(stimuli["sd"], np.nanstd(votes - bias, axis=1, ddof=1))


def test_live_takes_differences_and_z_scores_within_each_session():
    votes = np.random.default_rng(0).uniform(0, 100, (3, 2, 5))  # subject, session, clip
    rows = [
        (subject, session, f"a/{session}-{clip}" if clip else "a/reference", vote)
        for (subject, session, clip), vote in np.ndenumerate(votes)
    ]
    table = pd.DataFrame(rows, columns=["subject", "session", "stimulus", "vote"])
    z = stats.zscore(votes[..., :1] - votes[..., 1:], axis=2, ddof=1)
    ours = score_votes(read_votes([table]), "live").stimuli
    assert_allclose(ours["score"], (100 * (z + 3) / 6).mean(axis=0).ravel())


def test_a_vote_without_its_reference_is_named(write):
    result = vqdb("scores", write("pvs,s1,s2,s3\na/reference,5,4,\na/x,3,3,1\n"), "--model", "dmos")
    assert list(result.table.loc[0, ["stimulus", "score", "n"]]) == ["a/x", 1.5, 2]
    assert "1 by 's3' on 'a/x'" in result.err


@pytest.mark.parametrize("seed", range(3))
def test_bt500_against_its_text(seed):
    votes = panel(seed, 60, 24)
    votes[:, 0] = np.random.default_rng(seed).integers(1, 6, 60)
    votes[:5] = 3  # unanimous
    above, below = np.zeros((2, 24))
    for row in votes[5:]:
        k = 2 if 2 <= round(stats.kurtosis(row, fisher=False), 9) <= 4 else np.sqrt(20)
        above += row >= row.mean() + k * row.std(ddof=1)
        below += row <= row.mean() - k * row.std(ddof=1)
    rejected = ((above + below) / 60 > 0.05) & (abs(above - below) < 0.3 * (above + below))
    stimuli, subjects, _ = scored(votes, "mos", "bt500")
    assert_allclose(
        subjects[["above", "below", "rejected"]].astype(int).T, [above, below, rejected]
    )
    assert_allclose(stimuli["score"], votes[:, ~rejected].mean(axis=1))


def test_bt500_rejects_the_erratic_and_keeps_the_merely_generous():
    votes = np.tile([40.0, 45, 45, 50, 50, 50, 50, 55, 55, 60, 50, 50], (20, 1))
    votes[:4, -1], votes[4:8, -2] = [68, 32, 68, 32], 68
    subjects = scored(votes, "mos", "bt500").subjects[["above", "below", "rejected"]]
    assert subjects[-2:].to_numpy().tolist() == [[4, 0, False], [2, 2, True]]


def test_screening_by_correlation():
    votes = panel(2)
    votes[:, 0] = 3
    r, rho = (
        np.array([np.nan, *(test(own, votes.mean(axis=1))[0] for own in votes.T[1:])])
        for test in (stats.pearsonr, stats.spearmanr)
    )
    vqeg = scored(votes, "mos", "correlation").subjects
    assert_allclose(vqeg["correlation"], r)
    assert list(vqeg["rejected"]) == list(~(r >= 0.75))
    least = np.minimum(r, rho)
    for limit in (0.5, 0.95):
        expected = ~(least >= min(limit, np.nanmean(least) - np.nanstd(least, ddof=1)))
        assert list(scored(votes, "mos", "bt1788", limit).subjects["rejected"]) == list(expected)


@pytest.mark.parametrize("model", ["mos", "p913", "p910"])
def test_constant_votes_and_a_lone_subject_are_flagged(model):
    constant = scored(np.full((4, 8), 3.3), model, "bt500")
    assert set(constant.stimuli["flag"]) == {"all votes are equal"}
    assert_allclose(constant.stimuli["score"], 3.3)
    assert not constant.subjects["rejected"].any()
    lone = scored([[1], [2], [np.nan]], model).stimuli
    assert list(lone["flag"]) == ["one subject, so no interval"] * 2 + ["no votes"]
    assert_allclose(lone["score"], [1, 2, np.nan])
    assert lone[["sd", "se", "ci"]].isna().all(axis=None)


def test_a_collapsed_subject_model_is_flagged(write):
    votes = panel(0, 8, 5)
    result = vqdb("scores", write(wide(votes)), "--model", "p910")
    offsets = votes - result.table[["score"]].to_numpy()
    dictator = offsets.std(axis=0).argmin()
    assert offsets[:, dictator].std() < 1e-6
    assert f"collapsed onto s{dictator}" in result.err
    assert set(result.table["flag"]) == {"the subject model collapsed"}


def test_convergence_is_reported(write, monkeypatch):
    votes = write(wide(panel(3)))
    assert "converged in round" in vqdb("scores", votes, "--model", "p910").err
    monkeypatch.setattr(models, "MOST_ROUNDS", 2)
    flags = vqdb("scores", votes, "--model", "p910").table["flag"]
    assert set(flags) == {"the subject model did not converge"}


@settings(max_examples=25)
@given(
    arrays(
        float, array_shapes(min_dims=2, max_dims=2), elements=st.sampled_from([1, 2, 5, np.nan])
    ),
    st.sampled_from(["p913", "p910"]),
)
def test_no_panel_gives_a_nan_without_a_flag(votes, model):
    votes[0, 0] = 3
    stimuli = scored(votes, model, "bt500").stimuli
    assert list(np.isfinite(stimuli["score"])) == list(np.isfinite(votes).any(axis=1))
    assert (np.isfinite(stimuli["ci"]) | (stimuli["flag"] != "")).all()


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("pvs,s1,s2\nx,1,2\n", "--model dmos", "no votes on references"),
        ("pvs,s1,s2\na/reference,5,5\na/x,3,2\na/y,3,2\n", "--model live", "no z-score"),
        ("pvs,s1,s2\nx,3,3\ny,3,3\n", "--screen correlation", "rejects every subject"),
        ("pvs,s1\na/reference,5\na/ref,5\na/x,3\n", "--model dmos", "several hidden references"),
        ("subject,pvs,correct\n1,x,yes\n", "--screen bt500", "no votes to screen"),
    ],
)
def test_what_cannot_be_scored_says_why(write, text, options, message):
    result = vqdb("scores", write(text), *options.split())
    assert result.code == 1
    assert message in result.err


def test_the_correct_rate_leaves_out_rejected_subjects(database):
    sheet = simulated_votes(database, "dscqs", subjects=8, training_trials=0)
    contrary = sheet["subject"] == "s01"
    sheet.loc[contrary, ["vote_a", "vote_b"]] = sheet.loc[contrary, ["vote_b", "vote_a"]].to_numpy()
    ours = score_votes(read_votes([sheet]), "dmos", "correlation").stimuli.set_index("stimulus")
    right = (sheet["choice"] == sheet["reference_side"])[~contrary].groupby(sheet["stimulus"])
    assert_allclose(ours.sort_index()[["correct_rate", "choices"]], right.agg(["mean", "count"]))
