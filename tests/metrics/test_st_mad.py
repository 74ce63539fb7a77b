import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from tests.metrics import st_mad_twin
from tests.metrics.video_clips import bedroom, damaged, flat, luma, score
from tests.support import pan, vector_pair
from vqdb.metrics.st_mad.appearance import Appearance
from vqdb.metrics.st_mad.blocks import magnitude_statistics
from vqdb.metrics.st_mad.detection import Detection
from vqdb.metrics.st_mad.motion import squared_speeds
from vqdb.metrics.st_mad.scorer import scorer


def values(whole, spatial, temporal):
    parts = {"st_mad": whole, "st_mad_spatial": spatial, "st_mad_temporal": temporal}
    return [pytest.approx(parts, rel=1e-4)]


def test_the_synthetic_pair_gives_the_authors_values():
    assert score(scorer, *vector_pair()) == values(4.91012843, 1.97983662, 6.08056811)


def test_its_first_frame_gives_the_authors_indices():
    pictures = [np.float32(luma(clip)[0]) for clip in vector_pair(1)]
    assert Detection((192, 192)).indices(pictures) == [pytest.approx(1.37176619, rel=1e-4)]
    assert Appearance((192, 192)).indices(pictures) == [pytest.approx(1.62124604, rel=1e-4)]


def test_a_real_clip_of_odd_length_gives_the_authors_values(data):
    reference = bedroom(data, 41)
    assert score(scorer, reference, damaged(reference)) == values(2.69947815, 3.2393662, 3.54195328)


@pytest.mark.parametrize(
    ("width", "height", "frames", "speed", "pix_fmt"),
    [
        (34, 34, 34, (1, 0), "yuv420p"),
        (39, 53, 37, (1, -2), "yuv420p10le"),
        (48, 35, 34, (0, 0), "yuv444p"),
    ],
    ids=["least", "odd and 10-bit", "still"],
)
def test_any_size_agrees_with_the_twin(width, height, frames, speed, pix_fmt):
    reference = pan(width, height, frames, speed, pix_fmt=pix_fmt)
    test = damaged(reference, 21)
    expected = st_mad_twin.st_mad(luma(reference), luma(test))
    assert score(scorer, reference, test) == [pytest.approx(expected, rel=1e-4)]


def test_a_small_object_on_a_flat_ground_agrees_with_the_twin():
    """Single precision alone is off by a few parts in a hundred here."""
    scene = pan(30, 30, 1)
    x, y = (np.pad(luma(clip)[0], ((60, 90), (100, 130))) for clip in (scene, damaged(scene)))
    pictures = [np.float32(x), np.float32(y)]
    assert Appearance(x.shape).indices(pictures) == [
        pytest.approx(st_mad_twin.appearance(x, y), rel=1e-4)
    ]


def test_errors_in_the_dark_are_not_detected():
    x = np.float32(luma(pan(frames=1))[0]) / 8
    assert Detection(x.shape).indices([x, x.T.copy()]) == [0]


@given(st.integers(16, 40), st.integers(16, 40), st.floats(0, 300), st.integers(0, 99))
def test_block_statistics_survive_a_large_mean(rows, columns, mean, seed):
    picture = np.float32(mean + np.random.default_rng(seed).exponential(size=(rows, columns)))
    expected = st_mad_twin.shape_of(np.float64(picture))
    assert magnitude_statistics(picture * np.complex64(1j)) == pytest.approx(expected, abs=1e-3)


@given(arrays(np.uint8, (2, 17, 25)))
def test_speeds_are_the_pseudo_inverses(frames):
    """Most of these pictures are nearly constant, so blocks of every rank occur."""
    expected = st_mad_twin.squared_speed(*np.float64(frames))
    assert squared_speeds(*np.float32(frames)) == pytest.approx(expected, abs=1e-9)


def test_identical_clips_have_parts_of_1_and_0():
    clip = pan(40, 40, 34)
    [found] = score(scorer, clip, clip)
    assert (found["st_mad_spatial"], found["st_mad_temporal"]) == (1, 0)
    assert -math.inf < found["st_mad"] < 2.5 * math.log10(math.log10(2))


@pytest.mark.parametrize("level", [0, 90])
def test_flat_clips_score_as_identical_still_ones(level):
    found = score(scorer, flat(level, 37, 34, 34), flat(200, 37, 34, 34))
    assert found == values(2.5 * math.log10(math.log10(1.5)), 1, 0)
