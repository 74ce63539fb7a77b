from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skimage.io import imread

from tests.support import pan
from tests.synthesis.scenes import quantised, same, three_bands
from vqdb.core.errors import VqdbError
from vqdb.synthesis.lossless import lossless_writer
from vqdb.synthesis.settings import SynthesisSettings
from vqdb.synthesis.stream import synthesise
from vqdb.synthesis.write import write_synthesis
from vqdb.video.format import PIX_FMTS
from vqdb.video.reader import open_video


def write(reference, decoded, folder):
    outputs = {threshold: folder / f"it's: synth{threshold}.mkv" for threshold in (1, 100)}
    shares = write_synthesis(reference, decoded, outputs, folder / "r.png", SynthesisSettings())
    return outputs, shares


def test_the_files_hold_the_frames_and_are_the_same_on_every_run(tmp_path):
    reference = three_bands(7)
    decoded = quantised(reference)
    outputs, shares = write(reference, decoded, tmp_path / "a")
    steps = list(synthesise(reference, decoded, list(outputs), SynthesisSettings()))
    for which, (threshold, path) in enumerate(outputs.items()):
        for frame, step in zip(open_video(path), steps, strict=True):
            assert same(frame, step.frames[which])
        np.testing.assert_equal(shares[threshold].frames, [step.shares[which] for step in steps])
    assert shares[100].pooled == pytest.approx((2 + 1 + 2 + 1) / 3 / 4)

    write(reference, decoded, tmp_path / "b")
    first, second = ({p.name: p.read_bytes() for p in (tmp_path / run).iterdir()} for run in "ab")
    assert len(first) == 3
    assert first == second

    alone = tmp_path / "alone.mkv"
    write_synthesis(reference, decoded, {100: alone}, tmp_path / "r.png", SynthesisSettings())
    assert alone.read_bytes() == outputs[100].read_bytes()


def test_the_picture_shows_grey_blue_and_orange_bands(tmp_path):
    write(three_bands(3), three_bands(3), tmp_path)
    bands = imread(tmp_path / "r.png")[:128].reshape(128, 3, 128, 3)
    red, _, blue = np.median(bands, axis=(0, 2)).T
    assert np.sign(red - blue).tolist() == [0, -1, 1]


def test_a_clip_without_b_frames_has_a_share_of_zero(tmp_path):
    _, shares = write(pan(frames=1), pan(frames=1), tmp_path)
    assert shares[1].pooled == 0
    assert imread(tmp_path / "r.png").shape[1] == 64


def test_a_failure_leaves_nothing(tmp_path):
    with pytest.raises(VqdbError):
        write(pan(), pan(frames=6), tmp_path)
    assert not list(tmp_path.iterdir())


@given(
    format=st.builds(
        dict,
        width=st.integers(8, 70),
        height=st.integers(8, 70),
        fps=st.sampled_from(
            [Fraction(n) for n in ("25", "25/2", "30000/1001", "60000/1001", "120")]
        ),
        pix_fmt=st.sampled_from(PIX_FMTS),
        full_range=st.booleans(),
    ),
)
def test_any_format_comes_back_as_it_was_stored(tmp_path_factory, format):
    clip, path = pan(frames=3, **format), tmp_path_factory.mktemp("stored") / "clip.mkv"
    with lossless_writer([path], clip.format) as add:
        for frame in clip:
            add([frame])
    stored = open_video(path)
    assert stored.format.fps == pytest.approx(clip.format.fps, rel=1e-6)  # Matroska rounds it
    assert replace(stored.format, fps=clip.format.fps) == clip.format
    assert all(same(*pair) for pair in zip(stored, clip, strict=True))
