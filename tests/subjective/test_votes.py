"""Reading simulated votes in the layouts that labs keep."""

import json

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import vqdb
from vqdb.subjective.votes import read_votes

DATASET = {
    "ref_videos": [{"content_id": 0, "content_name": "a", "path": "refs/a.yuv"}],
    "dis_videos": [
        {"content_id": 0, "path": "clips/x", "os": {"ann": [1, 3], "bo": "4"}},
        {"content_id": 0, "path": "clips/y", "os": {"ann": 5, "bo": None}},
    ],
}
PYTHON = """
import numpy as np
folder = 'clips'
ref_score = -1
dis_videos = [
    {'path': folder + '/x', 'os': [2, 4]},
    {'path': os.path.join(folder, 'y'), 'os': [5, np.nan]},
]
"""
AVRATENG = """user_ID,stimuli_ID,stimuli_file,rating_type,rating,timestamp
1,-1,,user_registered,-1,t
1,0,"['./r.y4m', 'x']",acr,2,t
1,0,"['./r.y4m', 'x']",ww,1920,t
2,0,"['./r.y4m', 'x']",acr,4,t
1,1,['y'],acr,5,t
"""
LAYOUTS = {
    "wide.csv": "video_name,fps,user1,user2,MOS\nx,50,2,4,3\ny,50,5,,5\nTraining_1,50,1,1,1\n",
    "names.csv": ";Ann;Bo;Mean\nx;2,0;4;3\ny;5;NaN;5\nMean;3,5;4;4\n",
    "forms.csv": "Timestamp,Participant,x,y\nMonday,ann,2,5\nMonday,SD,4,\n",
    "long.csv": "Tester_id,File,Score,Is_training\n1.0,x,2,n\n2.0,x,4,no\n1,y,5,0\n1,y,1,TRUE\n",
    "sessions.csv": "user,session,clip,rating\n1,training,x,5\n1,1,x,2\n2,1,x,4\n1,2,y,5\n",
    "dataset.json": json.dumps(DATASET),
    "dataset.py": PYTHON,
    "_ratings.csv": AVRATENG,
}
EXPECTED = [["x", 3, 2], ["y", 5, 1]]


def summary(result):
    return result.table[["stimulus", "score", "n"]].to_numpy().tolist()


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_gives_the_same_scores(write, name):
    assert summary(vqdb("scores", write(LAYOUTS[name], name))) == EXPECTED


def test_a_workbook_a_file_per_subject_and_foreign_headers(write, tmp_path):
    pd.DataFrame({"clip": ["x", "y"], 1: [2, 5], 2: [4, None]}).to_excel(tmp_path / "v.xlsx")
    assert summary(vqdb("scores", tmp_path / "v.xlsx")) == EXPECTED
    files = write("clip,vote\nx,2\ny,5\n", "ann.csv"), write("clip,vote\nx,4\n", "bo.csv")
    assert summary(vqdb("scores", *files)) == EXPECTED
    foreign = write("Proband,Film,Note\n1,x,2\n2,x,4\n1,y,5\n")
    roles = "subject=Proband, stimulus=Film, vote=Note"
    assert summary(vqdb("scores", foreign, "--columns", roles)) == EXPECTED


def test_several_columns_can_name_the_condition(write):
    votes = write("user,video,codec,qp,vote\n1,a,avc,22,4\n1,a,hevc,22,5\n1,a,hevc,37,2\n")
    assert "'a' has more than one qp" in vqdb("scores", votes).err
    scores = vqdb("scores", votes, "--columns", "source=video,condition=codec+qp").table
    assert list(scores["stimulus"]) == ["a/avc_22", "a/hevc_22", "a/hevc_37"]
    assert list(scores["qp"]) == [22, 22, 37]


@settings(max_examples=15)
@given(
    st.dictionaries(
        st.tuples(
            st.sampled_from(["s1", "s2", "s3"]), st.sampled_from(["NA", "007", "é, ß", "=x"])
        ),
        st.floats(0, 100),
        min_size=1,
    )
)
def test_wide_and_long_hold_the_same_votes(votes):
    long = pd.Series(votes).rename_axis(["subject", "stimulus"]).reset_index(name="vote")
    for table in (long, long.pivot(index="stimulus", columns="subject")["vote"].reset_index()):
        trials = read_votes([table]).trials.set_index(["subject", "stimulus"])
        assert trials["vote"].dropna().to_dict() == votes


def test_votes_off_the_scale_are_named(write):
    votes = write("pvs,s1,s2,s3\nx,2,4,44\ny,5,,\n")
    named = "44 by 's3' on 'x' (line 2)"
    unscaled, scaled = vqdb("scores", votes), vqdb("scores", votes, "--scale", "1:5")
    assert f"but kept: {named}" in unscaled.err
    assert unscaled.table["n"][0] == 3
    assert f"left out, as off the scale from 1 to 5: {named}" in scaled.err
    assert summary(scaled) == EXPECTED


def test_stimuli_take_the_databases_names_and_strangers_are_named(write, database):
    names = {
        "clip0/x265_qp22": "clip0/x265_qp22",
        "encodes/clip0/x265_qp27.hevc": "clip0/x265_qp27",
        r"D:\results\encodes\clip0\x265_qp32.mp4": "clip0/x265_qp32",
        "./references/clip0.y4m": "clip0/reference",
        "clip1/reference": "clip1/reference",
    }
    strangers = ["x265_qp22.hevc", "encodes/clip9/x265_qp22.hevc"]
    votes = write(pd.DataFrame({"file": [*strangers, *reversed(names)], "s1": 3, "s2": 4}))
    result = vqdb("scores", votes, "--database", write(database, "database.csv"))
    assert sorted(result.table["stimulus"]) == sorted(names.values())
    assert list(result.table["stimulus"][:3]) == list(names.values())[:3]
    assert all(f"on '{name}'" in result.err for name in strangers)
    assert "no votes on clip0/x265_qp37" in result.err


def test_source_and_condition_match_a_database(database):
    table = pd.DataFrame({"SRC": "clip1", "HRC": ["x265_qp47", "REF"], "s1": [2, 5]})
    trials = read_votes([table], database=database).trials
    assert list(trials["stimulus"]) == ["clip1/x265_qp47", "clip1/reference"]


def test_a_python_dataset_is_never_run(write, tmp_path):
    witness = tmp_path / "ran"
    result = vqdb("scores", write(f"x = 1\ny = open({str(witness)!r}, 'w')\n", "dataset.py"))
    assert "dataset.py, line 2" in result.err
    assert not witness.exists()


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("v.csv", "pvs,s1\n", "no votes"),
        ("v.csv", "pvs,s1,s2\nx,,\n", "no votes"),
        ("v.csv", "pvs,Ann,Bo\nx,1,2\ny,l,3\n", "line 3: 'l' in column 'Ann'"),
        ("v.csv", "user1,user2\n1,2\n", "no column names the stimuli"),
        ("v.csv", "pvs,mos,ci\nx,1,2\n", "holds votes"),
        ("v.csv", "subject,pvs,Note\n1,x,2\n", "is the vote"),
        ("v.csv", "Proband,pvs,vote\n1,x,2\n2,x,2\n3,x,2\n4,x,2\n", "known as the subject"),
        ("v.csv", "subject,source,qp,vote\n1,a,22,2\n", "no column names the stimulus"),
        ("v.csv", "subject,pvs,vote_a,vote_b\n1,x,2,3\n", "whether A or B"),
        ("v.csv", "subject,pvs,choice,reference_side\n1,x,C,A\n", "'C' in column 'choice'"),
        ("v.csv", "pvs,s1\ntraining,3\n", "every vote was left out"),
        ("v.json", "{", "cannot be parsed"),
        ("v.json", "[]", "not a sureal dataset"),
        ("v.json", '{"dis_videos": [{"path": "x"}]}', "'os' is missing"),
        ("v.json", '{"dis_videos": [{"path": "x", "os": ["good"]}]}', "'good' of subject 1"),
        ("v.py", "dis_videos = [{'os': [1]}, {'os': [1, 2]}]", "1 to 2 votes"),
        ("v.py", "dis_videos = [{'path': 'x', 'os': {('ann', 1): 1}}]", "paired comparisons"),
    ],
)
def test_mistakes_name_the_file_and_the_cause(write, name, text, message):
    result = vqdb("scores", write(text, name))
    assert result.code == 1
    assert name in result.err
    assert message in result.err


def test_mistaken_options(write, database):
    votes = write(LAYOUTS["wide.csv"])
    for options, message in [
        (["--scale", "5"], "1:5"),
        (["--columns", "vote"], "ROLE=HEADER"),
        (["--columns", "subjekt=fps"], "Did you mean 'subject'"),
        (["--database", write(database, "database.csv")], "no stimulus matches"),
        (["--output", votes], "also an input"),
        ([votes], "given twice"),
    ]:
        result = vqdb("scores", votes, *options)
        assert result.code
        assert message in result.err
