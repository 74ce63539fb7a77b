import subprocess
import sys
import weakref
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import pan
from vqdb.features.columns import COLUMNS
from vqdb.features.extract import frame_features
from vqdb.features.pooling import pool
from vqdb.features.registry import DESCRIPTORS, FEATURES, REGISTRY
from vqdb.features.settings import FeatureSettings
from vqdb.video.frames import Frame, from_frames

SETTINGS = FeatureSettings()


@pytest.fixture(scope="module")
def clip():
    first, second = pan(frames=5, speed=(1, 2)), pan(frames=6, speed=(-4, 0), seed=1)
    return from_frames([*first, *second], first.format)


@given(st.integers(0, 10), st.integers(1, 11))
def test_pooling_a_window_equals_measuring_it_as_a_clip(clip, start, length):
    whole = frame_features(clip, REGISTRY, SETTINGS)
    alone = frame_features(clip.window(start, start + length), REGISTRY, SETTINGS)
    np.testing.assert_equal(pool(whole, start, start + length), pool(alone))


def test_each_feature_is_pooled_by_its_own_rule():
    values = np.array([9.0, 1, 7, 3, 5])
    pooled = pool(dict.fromkeys(["si", "si_p910", "ti", "mv", "dtp"], values))
    assert pooled == {"si": 5, "si_p910": 9, "ti": 7, "mv": np.sqrt(21), "dtp": 7}


@pytest.mark.parametrize("threads", [2, 5])
def test_threads_change_nothing(clip, threads):
    expected = frame_features(clip, REGISTRY, SETTINGS)
    np.testing.assert_equal(frame_features(clip, REGISTRY, SETTINGS, threads), expected)


@pytest.mark.parametrize("name", REGISTRY)
def test_a_feature_is_the_same_alone_and_empty_only_at_the_ends(clip, name):
    alone = frame_features(clip, [name], SETTINGS)[name]
    np.testing.assert_equal(alone, frame_features(clip, REGISTRY, SETTINGS)[name])
    filled = range(REGISTRY[name].before, clip.length - REGISTRY[name].after)
    assert np.flatnonzero(~np.isnan(alone)).tolist() == list(filled)


@pytest.mark.parametrize("threads", [1, 2])
def test_few_frames_are_held_and_the_stated_length_is_not_trusted(clip, threads):
    seen, held = [], []

    def read():
        for frame in [*clip] * 6:
            luma = frame.y.copy()
            seen.append(weakref.ref(luma))
            held.append(sum(reference() is not None for reference in seen))
            yield frame._replace(y=luma)

    assert frame_features(replace(clip, read=read), FEATURES, SETTINGS, threads)["si"].size == 66
    assert max(held) <= 10


def test_a_frame_is_repeated_only_if_chroma_is_too(clip):
    a, b = clip.window(0, 2)
    frames = from_frames([a, a, b, Frame(b.y, b.cb, a.cr), a], clip.format)
    np.testing.assert_equal(frame_features(frames, [], SETTINGS)["repeated"], [np.nan, 1, 0, 0, 0])


def test_every_name_is_described():
    assert len(set(DESCRIPTORS)) == 20
    assert {*FEATURES, *DESCRIPTORS} <= set(COLUMNS)


def test_the_lists_load_without_numba_and_the_pass_without_pandas():
    program = (
        "import sys, vqdb.features.columns, vqdb.features.settings, vqdb.features.shots\n"
        "assert 'numba' not in sys.modules\n"
        "import vqdb.features.table\n"
        "assert 'pandas' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
