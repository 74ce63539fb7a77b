"""Mistakes that give a plausible wrong number in other tools, met through vqdb's commands."""

import math
from fractions import Fraction

import pytest

from tests.project.projects import Project
from tests.support import ffmpeg, pan, save, vqdb
from vqdb.video.frames import from_frames

IDENTICAL = 100
"""The PSNR of two equal pictures."""


def psnr(reference, test, *options):
    return vqdb("measure", reference, test, "--metrics", "psnr", *options)


@pytest.fixture
def source(tmp_path):
    return save(pan(64, 48, 12, speed=(5, 0), fps=Fraction(24000, 1001)), tmp_path / "source.y4m")


def test_time_bases_play_no_part_in_pairing_frames(source, tmp_path):
    """The three containers round 1001/24000 s to different ticks."""
    ffmpeg("-i", source, "-qp", 0, "-video_track_timescale", 600, tmp_path / "a.mp4")
    for name in "b.mkv", "c.ts":
        ffmpeg("-i", source, "-c:v", "libx264", "-qp", 0, tmp_path / name)
    for reference, test in ("a.mp4", "b.mkv"), ("b.mkv", "c.ts"), ("c.ts", "a.mp4"):
        scores = psnr(tmp_path / reference, tmp_path / test, "--per-frame").table
        assert scores["psnr_y"].tolist() == [IDENTICAL] * 12


def test_a_variable_rate_is_compared_frame_by_frame(source, tmp_path):
    uneven = ("-vf", "setpts=N+7*gte(N\\,4)", "-fps_mode", "passthrough")
    ffmpeg("-i", source, *uneven, "-qp", 0, tmp_path / "uneven.mp4")
    scores = psnr(tmp_path / "uneven.mp4", source, "--per-frame").table
    assert scores["psnr_y"].tolist() == [IDENTICAL] * 12
    ffmpeg("-i", tmp_path / "uneven.mp4", "-fps_mode", "cfr", tmp_path / "filled.mp4")
    assert "its reference" in psnr(tmp_path / "uneven.mp4", tmp_path / "filled.mp4").err


def test_an_interlaced_reference_of_a_deinterlaced_encode_is_pointed_out(source, tmp_path):
    ffmpeg("-i", source, "-vf", "interlace", tmp_path / "fields.y4m")
    ffmpeg("-i", tmp_path / "fields.y4m", "-vf", "yadif", tmp_path / "encode.mp4")
    result = psnr(tmp_path / "fields.y4m", tmp_path / "encode.mp4")
    assert result.code == 0
    assert "fields.y4m is interlaced" in result.err
    assert "encode.mp4" not in result.err


def test_a_phones_clip_meets_its_upright_encode(source, tmp_path):
    ffmpeg("-i", source, "-qp", 0, tmp_path / "plain.mp4")
    ffmpeg("-display_rotation", 270, "-i", tmp_path / "plain.mp4", "-c", "copy", tmp_path / "a.mov")
    ffmpeg("-i", tmp_path / "a.mov", tmp_path / "upright.y4m")
    assert psnr(tmp_path / "a.mov", tmp_path / "upright.y4m").table["psnr_y"][0] == IDENTICAL


@pytest.mark.parametrize(
    ("size", "message"), [("60x40", "not a whole number"), ("32x24", "has 12 frames")]
)
def test_raw_files_of_two_sizes_cannot_pass_as_one_size(source, tmp_path, size, message):
    ffmpeg("-i", source, tmp_path / "large.yuv")
    ffmpeg("-i", source, "-s", "32x24", tmp_path / "small.yuv")
    result = psnr(tmp_path / "large.yuv", tmp_path / "small.yuv", "--size", size)
    assert (result.code, result.out) == (1, "")
    assert message in result.err


def test_a_decoders_ten_bit_output_is_not_measured_as_eight(source, tmp_path):
    decoded = tmp_path / "decoded.yuv"
    ffmpeg("-i", source, "-pix_fmt", "yuv420p10le", decoded)
    assert "two bytes each" in psnr(source, decoded, "--size", "64x48").err
    told = psnr(source, decoded, "--size", "64x48", "--pix-fmt", "yuv420p10le")
    assert told.table["psnr_y"][0] == IDENTICAL


def test_ten_bit_422_has_a_peak_of_1023(tmp_path):
    clip = pan(frames=2, pix_fmt="yuv422p10le")
    brighter = from_frames([frame._replace(y=frame.y + 8) for frame in clip], clip.format)
    scores = psnr(save(clip, tmp_path / "a.y4m"), save(brighter, tmp_path / "b.y4m")).table
    expected = {"psnr_y": 20 * math.log10(1023 / 8), "psnr_cb": IDENTICAL, "psnr_cr": IDENTICAL}
    assert scores.iloc[0].to_dict() == pytest.approx(expected)


def test_a_pool_of_mixed_sizes_is_pointed_out_until_it_is_scaled(tmp_path):
    project = Project.make(tmp_path)
    save(pan(128, 128, 5), project / "clips/large.y4m")
    assert "features are not comparable" in vqdb("plan", tmp_path).err
    project.configure(prepare={"size": "64x64"})
    scaled = vqdb("plan", tmp_path)
    assert scaled.code == 0
    assert "not comparable" not in scaled.err
