import weakref
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import pan
from tests.synthesis.scenes import encoded, quantised, same, three_bands
from vqdb.core.errors import VqdbError
from vqdb.synthesis.settings import SynthesisSettings
from vqdb.synthesis.stream import synthesise
from vqdb.video.format import PIX_FMTS, VideoFormat
from vqdb.video.frames import from_frames, from_luma

THRESHOLDS = [0, 1, 4, 10, 100]


def run(reference, decoded, thresholds=THRESHOLDS, key_frames=None):
    return list(synthesise(reference, decoded, thresholds, SynthesisSettings(), key_frames))


@pytest.fixture(scope="module")
def bands(tmp_path_factory):
    reference = three_bands()
    decoded = encoded(reference, tmp_path_factory.mktemp("bands"))
    return reference, decoded, run(reference, decoded)


def test_key_frames_are_untouched(bands):
    _, decoded, steps = bands
    for step, frame in list(zip(steps, decoded, strict=True))[::4]:
        assert all(same(result, frame) for result in step.frames)
        assert np.isnan(step.shares).all()


def test_the_share_rises_with_the_threshold_and_covers_the_changed_blocks(bands):
    _, decoded, steps = bands
    for step, frame in zip(steps, decoded, strict=True):
        if step.layout:
            assert step.shares == sorted(step.shares)
            for result, share in zip(step.frames, step.shares, strict=True):
                luma, cb, cr = (
                    (a != b).reshape(2, -1, 6, a.shape[1] // 6).any(axis=(1, 3))
                    for a, b in zip(result, frame, strict=True)
                )
                assert luma.mean() <= share  # a warp may give just what was decoded
                assert not ((cb | cr) & ~luma).any()
    assert steps[1].shares[0] < steps[1].shares[-1]
    assert not same(steps[1].frames[0], steps[1].frames[-1])


def test_static_texture_is_replaced_in_every_b_frame_and_dynamic_in_the_outer_two(bands):
    shares = [step.shares[-1] for step in bands[2]]
    np.testing.assert_allclose(shares, [np.nan, 2 / 3, 1 / 3, 2 / 3] * 2 + [np.nan])


@pytest.mark.parametrize(("frame", "key"), [(1, 0), (2, 0), (3, 4)])
def test_a_pan_comes_from_the_nearest_decoded_key_frame(frame, key):
    reference = pan(128, 128, 5, (2, 0), grain=1)
    marked = [f._make(plane + t for plane in f) for t, f in enumerate(reference)]
    result = run(reference, from_frames(marked, reference.format), [100])[frame].frames[0]
    for plane, true in zip(result, list(reference)[frame], strict=True):
        assert np.mean((plane - true)[:, 4:-4] == key) > 0.95


def test_a_threshold_does_not_depend_on_the_others(bands):
    reference, decoded, steps = bands
    for alone, together in zip(run(reference, decoded, [4]), steps, strict=True):
        assert same(alone.frames[0], together.frames[THRESHOLDS.index(4)])


@settings(max_examples=25)
@given(st.integers(8, 90), st.integers(8, 90), st.integers(1, 8), st.sampled_from(PIX_FMTS))
def test_any_size_length_and_format(width, height, length, pix_fmt):
    reference = pan(width, height, length, grain=1, pix_fmt=pix_fmt)
    steps = run(reference, quantised(reference), [100])
    keys = [index for index, step in enumerate(steps) if step.layout is None]
    assert keys == sorted({*range(0, length, 4), length - 1})
    for step, frame in zip(steps, reference, strict=True):
        for plane, true in zip(step.frames[0], frame, strict=True):
            assert (plane.shape, plane.dtype) == (true.shape, true.dtype)
            assert plane.flags.c_contiguous
            assert abs(plane.astype(int) - true).mean() < 16 << (reference.format.bit_depth - 8)


def test_a_flat_clip_stays_as_decoded():
    flat = from_luma(np.full((5, 70, 70), 99), VideoFormat(70, 70))
    assert [step.shares for step in run(flat, flat, [100])[1:4]] == [[0]] * 3


def test_key_frames_may_be_named():
    clip = pan(frames=9)
    steps = run(clip, clip, key_frames={3, 4, 6})
    assert [index for index, step in enumerate(steps) if step.layout is None] == [0, 3, 4, 6, 8]


def test_few_frames_are_held():
    clip, seen = pan(frames=40), []

    def read():
        for frame in clip:
            seen.append(weakref.ref(luma := frame.y.copy()))
            yield frame._replace(y=luma)

    for _ in synthesise(replace(clip, read=read), clip, [1], SynthesisSettings()):
        assert sum(reference() is not None for reference in seen) <= 9


@pytest.mark.parametrize(
    ("reference", "decoded", "key_frames", "message"),
    [
        (pan(), pan(frames=6), None, "ends after 6 frames"),
        (pan(frames=3), pan(), None, "ends after 3 frames"),
        (pan(), pan(width=32), None, "is 32x64 yuv420p, but"),
        (pan(), pan(pix_fmt="yuv420p10le"), None, "yuv420p10le, but"),
        (pan(height=6), pan(height=6), None, "at least 8 pixels"),
        (pan(), pan(), {5}, "more than 3 B frames in a row"),
    ],
)
def test_what_cannot_be_synthesised_is_refused(reference, decoded, key_frames, message):
    with pytest.raises(VqdbError, match=message):
        run(reference, decoded, key_frames=key_frames)
