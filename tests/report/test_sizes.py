"""From one frame to 59,520 PVSs, and projects that lack something."""

import os
import re
import shutil
import subprocess
import sys

import pandas as pd
import pytest
import yaml

from tests.report import made_up
from tests.report.pages import SCRIPTS, report
from tests.support import pan, save

ONE = {"names": ["a"], "agreement": False}


def test_one_frame_of_one_pvs_gives_the_same_bytes_anywhere(tmp_path):
    here = made_up.project(tmp_path / "here", frames=1, conditions={"qp": 30}, **ONE)
    there = shutil.copytree(here, tmp_path / "some where")
    page = report(here)
    assert page.sections == [
        *("summary", "sources", "coverage", "quality", "ladders", "database", "methods")
    ]
    assert "1 source of 1 candidate 1 condition in 1 ladder 1 PVS 1 frame" in page.text("summary")
    environment = os.environ | {"PYTHONHASHSEED": "1", "SOURCE_DATE_EPOCH": "1"}
    command = [sys.executable, SCRIPTS / "make_report.py"]
    subprocess.run(command, cwd=there, env=environment, check=True)
    files = [here / "results/report.html", *(here / "results/figures").iterdir()]
    assert len(files) == 5
    for file in files:
        assert file.read_bytes() == (there / file.relative_to(here)).read_bytes()


@pytest.mark.parametrize(
    ("config", "empty", "figures"),
    [
        ({"metrics": ["ms_ssim"], "conditions": {"qp": [20, 40]}}, "ms_ssim", []),
        (
            {"metrics": ["vqm"], "conditions": {"target_kbps": [900, 4000]}},
            "qp",
            ["histogram_vqm", "rate_quality"],
        ),
        (
            {"metrics": ["ssim"], "conditions": {"encoder": "lab", "file": "{source}.hevc"}},
            "bitrate_kbps",
            ["quality_over_frames"],
        ),
    ],
    ids=["no values", "a slow metric without QP", "neither QP nor bitrate"],
)
def test_what_is_missing_is_left_out(tmp_path, config, empty, figures):
    database = made_up.project(tmp_path, **ONE, **config) / "results/database.csv"
    pd.read_csv(database).assign(**{empty: None}).to_csv(database, index=False)
    page = report(tmp_path)
    assert page.figures == [*figures, "crops"]
    assert "no worse" not in page.text("summary")
    assert ("ms_ssim will be empty" in page.text("summary")) == (empty == "ms_ssim")


def test_files_that_were_passed_over_are_named_without_their_folder(tmp_path):
    (tmp_path / "clips").mkdir()
    (tmp_path / "clips/notes.txt").touch()
    save(pan(frames=1), tmp_path / "clips/a.y4m")
    config = {"sources": str(tmp_path / "clips"), "conditions": {"qp": 30}, "metrics": ["psnr"]}
    page = report(made_up.project(tmp_path / "project", frames=1, **ONE, **config))
    assert "clips: passed over 1 file(s) without a video's ending: notes.txt" in page.text(
        "summary"
    )
    assert str(tmp_path) not in page.html


def test_a_broken_section_costs_no_other(tmp_path):
    made_up.project(tmp_path, frames=1, conditions={"qp": 30}, metrics=["psnr"], **ONE)
    (tmp_path / "results/references/a.y4m").unlink()
    (tmp_path / "clip.y4m").unlink()
    page = report(tmp_path, finished=False)
    assert "could not be finished" in page.text("ladders")
    assert "have changed or gone" in page.text("summary")
    assert "x265_qp30" in page.text("database")


def test_384_pvss_of_noise_stay_under_20_mb(tmp_path):
    made_up.project(
        tmp_path,
        [f"clip{number}" for number in range(60)],
        frames=300,
        side=176,
        grain=0,
        selection={"count": 32, "features": ["si", "cf"]},
        conditions={"qp": list(range(10, 46, 3))},
        agreement=False,
    )
    page = report(tmp_path)
    assert len(page.html.encode()) < 15.5e6  # the later stages need the rest
    assert "Every PVS 384 rows" in page.text("database")
    assert page.html.count('class="strip"') == 32


def test_59520_pvss_are_summarised(tmp_path):
    preset = yaml.safe_load((SCRIPTS.parents[1] / "config/presets/jeg-hevc.yaml").read_text())
    [grid] = preset["conditions"]
    made_up.project(
        tmp_path,
        [f"clip{number}" for number in range(10)],
        conditions=grid | {"size": None, "bit_depth": [None, 8, 10]},
        metrics=["psnr"],
    )
    page = report(tmp_path)
    assert len(page.html.encode()) < 5e6
    assert "59,520 PVSs" in page.text("summary")
    rows = pd.read_csv(tmp_path / "results/database.csv", usecols=["source", "qp", "psnr_y"])
    own = rows.query("source == 'clip3' and qp == 32")["psnr_y"]
    assert "Means of the PVSs 100 rows" in page.text("database")
    assert re.search(rf"clip3 hm 32 {len(own)} \S+ {own.mean():.2f} ", page.text("database"))
