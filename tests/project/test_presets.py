"""The preset of BVI-HD through the whole workflow, with real HM."""

import re
import subprocess

import pytest
import yaml

from tests.project.projects import CHECKOUT, Project
from tests.support import ffmpeg, peer


def test_bvi_hd_has_the_psnr_of_hms_own_log(tmp_path):
    hm = peer("VQDB_HM")
    preset = yaml.safe_load((CHECKOUT / "config/presets/bvi-hd.yaml").read_text())
    tiny = {"prepare": {"size": "64x64", "seconds": 0.2}, "metrics": ["psnr"]}
    project = Project.make(tmp_path / "study", **preset | tiny | {"selection": {"count": 1}})
    project.run()
    assert len(project.table("database")) == 12

    [source] = project.table("selection")["source"]
    pictures = ffmpeg("-i", project / f"results/references/{source}.y4m", "-f", "rawvideo", "-")
    encodes = yaml.safe_load((project / "results/manifest.json").read_text())["encodes"]
    plain = [encode for encode in encodes if encode["file"].endswith(".hevc")]
    assert len(plain) == 6
    for encode in plain:
        command = [hm, *encode["command"][1:]]
        log = subprocess.check_output(command, input=pictures, cwd=tmp_path).decode()
        [stream] = tmp_path.glob("*.hevc")
        assert stream.read_bytes() == (project / "results" / encode["file"]).read_bytes()
        logged = sorted(re.findall(r"POC +(\d+) .*?\[Y ([\d.]+) dB", log))
        ours = project.table(f"frames/{source}/{encode['condition']}")["psnr_y"]
        assert ours.tolist() == pytest.approx([float(psnr) for _, psnr in logged], abs=1e-4)
