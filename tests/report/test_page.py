"""The report of a project with every stage: what it says, and how it behaves in a browser."""

import base64
import io
import re
from urllib.parse import unquote

import numpy as np
import pandas as pd
import pytest
import yaml
from PIL import Image

from tests.report.pages import HOSTILE, in_browser
from tests.support import ffmpeg

pytestmark = pytest.mark.xdist_group("report")


def test_every_stage_has_its_section_and_every_figure_its_files(full):
    from report.page import SECTIONS

    assert full.sections == list(SECTIONS)
    assert set(full.figures) >= {
        *("features", "uniformity", "distributions", "histogram_psnr_y", "rate_quality", "crops"),
        *("quality_over_frames", "synthesised_share", "statistics_comparison", "statistics_graph"),
        *("subjects", "psychometric", "mean_curves", "benchmark", "significance_logistic"),
        *("agreement_frames", "agreement_correlations", "bdrate", "matching_gaps", "alignment"),
    }
    files = {path.name for path in (full.folder / "results/figures").iterdir()}
    assert files == {f"{name}.{ending}" for name in full.figures for ending in ("pdf", "png")}
    for link in re.findall(r'href="([^#"]+)"', full.html):
        assert (full.folder / "results" / unquote(link)).is_file()
    assert str(full.folder) not in full.html


def test_the_summary_has_every_warning(full):
    text = full.text("summary")
    assert "3 sources of 5 candidates 10 conditions in 4 ladders 30 PVSs" in text
    assert "no: 2 of 8 frames repeated" in text
    assert "CF: fails the K-S test: D is 0.950, and the critical value 0.900" in text
    assert "007/x264_qp22: the bitrate is 9 kbit/s, +80% off target." in text
    assert "4 times: odd frames (no/x265_qp22, no/x265_qp30, no/x265_qp38 and no/x265_qp46)" in text
    assert re.findall(r"\S+ no worse at .*? by \S+", text) == [
        "no/x265: no worse at QP 38 than at QP 30, by SSIM"
    ]


def test_the_methods_are_those_of_the_run(full):
    text = full.text("methods")
    for words in (
        "among 5 candidates was made by the greedy algorithm",
        "uniformity of SI and CF over 10 bins",
        "2 clips always included and 1 clip excluded",
        "passed 5 of 6 two-sample",
        "x265 (3.2) and x264 used QP 22, 30, 38 and 46; flat QP offsets; a GOP of 4",
        "in 6 sequences (threshold 1 and 10)",
        "9 subjects gave mean opinion scores",
        "vqdb 9.8, Snakemake 7.6 and ffmpeg 5.4",
    ):
        assert words in text


def test_crops_are_the_decoded_pictures(full):
    crops = re.findall(r'webp;base64,([^"]+)" alt=""><figcaption>([^<]+)', full.html)[:5]
    assert [name for _, name in crops] == ["Reference", "QP 22", "QP 30", "QP 38", "QP 46"]
    assert "64 pixels square of frame 4" in full.text("ladders")
    shown = [np.array(Image.open(io.BytesIO(base64.b64decode(data))), float) for data, _ in crops]
    files = ["clip.y4m", *(f"results/encodes/007/x265_qp{qp}.hevc" for qp in (22, 30, 38, 46))]
    for place, file in enumerate(files):
        raw = ffmpeg("-i", full.folder / file, "-pix_fmt", "gray", "-f", "rawvideo", "-")
        luma = np.frombuffer(raw, np.uint8).reshape(-1, 64, 64)[4]
        errors = [np.abs(crop @ [0.299, 0.587, 0.114] - luma).mean() for crop in shown]
        assert np.argmin(errors) == place
        assert errors[place] < 1


USE = """
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const found = { title: document.title, hiddenAtFirst: exclude.hidden };
found.strayPictures = all("img").filter((img) => !img.src.startsWith("data:")).length;
found.hostile = all("li, td, .warning").map((e) => e.textContent).filter((t) => t.includes("7*7"));

for (const name of ["007", "no"]) all(`.card:has([value="${name}"]) img`)[0].click();
found.lines = exclude.hidden ? null : document.getElementById("exclude-lines").textContent;

const table = database.querySelector("table"), filter = database.querySelector("input");
const header = (name) => all("th", table).find((th) => th.textContent === name);
const column = (name) => all("tbody tr", table).filter((row) => row.checkVisibility())
    .map((row) => row.cells[header(name).cellIndex].textContent);
header("bitrate_kbps").querySelector("button").click();
found.rising = column("bitrate_kbps");
header("bitrate_kbps").querySelector("button").click();
found.falling = column("bitrate_kbps");
for (const query of ["X264 qp >= 38 source=no", "vmaf<50", ""]) {
    filter.value = query;
    filter.dispatchEvent(new Event("input"));
    found[query] = column("condition");
}

viewer.querySelector("[data-step='-1']").click();
found.source = viewer.querySelector("[name=source]").value;
found.strips = all(".strip").map((strip) => strip.checkVisibility());
found.dots = all(".curves svg").map((plot) => all("circle", plot).map((dot) => dot.textContent));
found.timelines = all(".timeline polyline").map((line) => line.points.length);
return found;
"""


@pytest.fixture(scope="module")
def used(full, tmp_path_factory):
    return in_browser(full, USE, tmp_path_factory.mktemp("browser"))


@pytest.fixture(scope="module")
def database(full):
    return pd.read_csv(full.folder / "results/database.csv", dtype={"source": str})


def test_ticking_clips_adds_to_those_already_excluded(used):
    assert used["hiddenAtFirst"]
    config = yaml.safe_load("selection:\n  count: 3\n" + used["lines"])
    assert sorted(config["selection"]["exclude"]) == ["007", "banned", "no"]


def test_sorting_and_filtering(used, database):
    rates = sorted(database["bitrate_kbps"])
    assert list(map(float, used["rising"])) == pytest.approx(rates, abs=0.5)
    assert used["falling"] == used["rising"][::-1]
    assert used["X264 qp >= 38 source=no"] == ["x264_qp38", "x264_qp46"]
    assert sorted(used["vmaf<50"]) == sorted(database.query("vmaf < 50")["condition"])
    assert 0 < len(used["vmaf<50"]) < len(used[""]) == 30


def test_the_viewer_shows_the_chosen_source(used, database):
    assert (used["source"], used["strips"]) == ("no", [False, False, True])
    own = database[database["source"] == "no"]
    for dots, metric in zip(used["dots"], ("psnr_y", "ssim", "vmaf"), strict=True):
        shown = {dot.split(":")[0]: float(dot.split(",")[1]) for dot in dots}
        assert shown == pytest.approx(dict(own[["condition", metric]].to_numpy()), rel=1e-3)
    assert used["timelines"] == [8] * 4


def test_names_stay_text(used):
    assert (used["title"], used["strayPictures"]) == ("Video quality database", 0)
    assert {HOSTILE, f"no: {HOSTILE}", f"kind={HOSTILE}"} <= set(used["hostile"])
