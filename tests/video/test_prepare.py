from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import ffmpeg, pan, save
from vqdb.core.errors import VqdbError
from vqdb.video.format import VideoFormat
from vqdb.video.frames import from_luma
from vqdb.video.info import Info
from vqdb.video.prepare import preparation
from vqdb.video.reader import open_with_info
from vqdb.video.settings import PrepareSettings


def prepared(video, crop=None, info=None, **settings):
    plan = preparation(info or Info(video.format, video.length), PrepareSettings(**settings), crop)
    return list(plan.apply(video)), " ".join(plan.notes)


def test_scaling_is_ffmpegs_bit_exact_lanczos_without_simd(tmp_path):
    clip = pan(96, 64, 2)
    frames, notes = prepared(clip, size="48x32")
    flags = "scale=48:32:flags=lanczos+bitexact+accurate_rnd+full_chroma_int+full_chroma_inp"
    source = save(clip, tmp_path / "a.y4m")
    expected = ffmpeg("-cpuflags", 0, "-i", source, "-vf", flags, "-f", "rawvideo", "-")
    luma = np.frombuffer(expected, np.uint8)[: 48 * 32].reshape(32, 48)
    assert (frames[0].y == luma).all()
    assert notes == ""


def test_another_shape_is_cropped_about_the_centre_and_never_stretched():
    clip = pan(96, 64, 1)
    [frame], notes = prepared(clip, size="64x64")
    assert (frame.y == next(iter(clip)).y[:, 16:80]).all()
    assert "cropped to 64x64+16+0" in notes
    anamorphic = Info(clip.format, 1, pixel_aspect=4 / 3)  # shown as 128x64
    assert prepared(clip, info=anamorphic, size="64x32")[1] == ""


def test_crops_and_odd_sizes():
    clip = pan(33, 21, 1)
    [frame], notes = prepared(clip)
    assert (frame.y == next(iter(clip)).y[:20, :32]).all()
    assert "odd size" in notes
    [frame], _ = prepared(clip, crop="16x8+4+2")
    assert (frame.cb == next(iter(clip)).cb[1:5, 2:10]).all()
    with pytest.raises(VqdbError, match="does not fit"):
        prepared(clip, crop="32x8+4+2")


def test_full_range_becomes_limited_and_depth_scales():
    ramp = np.uint8([[[0] * 8 + [255] * 8] * 16])
    [frame], notes = prepared(from_luma(ramp, VideoFormat(16, 16, full_range=True)))
    assert (np.unique(frame.y).tolist(), np.unique(frame.cb).tolist()) == ([16, 235], [128])
    assert "full range" in notes
    clip = pan(frames=1)
    [frame], _ = prepared(clip, pix_fmt="yuv420p10le")
    assert (frame.y == next(iter(clip)).y.astype(int) * 4).all()


def test_interlacing_is_undone_the_same_way_for_any_window(tmp_path):
    path = tmp_path / "fields.mkv"
    source = save(pan(frames=12, speed=(3, 0)), tmp_path / "a.y4m")
    ffmpeg("-i", source, "-vf", "interlace=lowpass=0", "-flags", "+ildct+ilme", "-qp", 4, path)
    video, info = open_with_info(path)
    frames, notes = prepared(video, info=info)

    def combing(frame):
        return np.abs(np.diff(frame.y.astype(int), 2, axis=0)).mean()

    assert (len(frames), "interlaced" in notes) == (6, True)
    assert combing(frames[2]) < combing(list(video)[2]) / 2
    [window] = preparation(info, PrepareSettings()).apply(video, 2, 3)
    assert (window.y == frames[2].y).all()
    with pytest.raises(VqdbError, match="Deinterlace it first"):  # its fields would be columns
        preparation(replace(info, rotation=90), PrepareSettings())


def test_hdr_keeps_its_code_values(data):
    video, info = open_with_info(data / "clips/vqeg-siti-tools/fall-hlg.mov")
    [frame], notes = prepared(video.window(0, 1), info=info)
    assert (frame.y == next(iter(video)).y).all()
    assert "HDR (HLG)" in notes


@given(*[st.integers(2, 400)] * 4, st.floats(0.5, 2))
def test_the_crop_lies_inside_the_picture(width, height, half_width, half_height, aspect):
    info = replace(Info(VideoFormat(width, height), 1), pixel_aspect=aspect)
    crop = preparation(info, PrepareSettings(size=f"{2 * half_width}x{2 * half_height}")).crop
    assert 0 <= crop.left <= width - crop.width
    assert 0 <= crop.top <= height - crop.height
    assert crop.width == width or crop.height == height or min(crop[:2]) == 2
