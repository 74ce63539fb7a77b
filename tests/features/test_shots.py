import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import pan
from vqdb.features.extract import frame_features
from vqdb.features.settings import FeatureSettings
from vqdb.features.shots import find_cuts, steadiest_window
from vqdb.video.format import VideoFormat
from vqdb.video.frames import from_luma
from vqdb.video.reader import open_video


def cuts(video):
    return find_cuts(frame_features(video, [], FeatureSettings()), FeatureSettings())


def shot(frames, speed=(1, 0), seed=0):
    return [frame.y for frame in pan(160, 96, frames, speed, seed)]


def cuts_in(lumas):
    return cuts(from_luma(lumas, VideoFormat(160, 96)))


def test_cuts_are_found_even_next_to_the_ends():
    assert cuts_in(shot(1) + shot(6, seed=1) + shot(3, (0, 1), 2) + shot(4, seed=3)) == [1, 7, 10]
    assert cuts_in(shot(4) + shot(1, seed=1)) == [4]
    assert cuts_in(shot(1)) == []


def test_a_cut_to_black_and_back():
    assert cuts_in(shot(4) + [np.full((96, 160), 16)] * 7 + shot(4, seed=1)) == [4, 11]


@pytest.mark.parametrize("speed", [(10, 3), (60, 0)])
@pytest.mark.parametrize("repeats", [1, 4])
def test_fast_motion_is_no_cut_even_with_repeated_frames(speed, repeats):
    assert cuts_in(np.repeat(shot(6, speed), repeats, axis=0)) == []


def test_a_flash_and_a_change_of_light_are_no_cuts():
    lumas = shot(12)
    lumas[3] = np.full_like(lumas[3], 235)
    assert cuts_in(lumas[:8] + [luma + 20 for luma in lumas[8:]]) == []


def test_the_cuts_of_a_battle_scene(data):
    """Model-labelled, from the frames around each peak. Gunfire flashes at 155 to 157."""
    clip = open_video(data / "clips/mdn/tears-of-steel-battle-clip-medium.webm")
    assert cuts(clip.window(0, 1000)) == [52, 122, 158, 221, 309, 715, 788, 872, 901, 987]


def best_window(per_frame, cuts, length, start, stop):
    """Try every window."""

    def cost(first):
        total = 0
        for name, ceiling, before, after in (
            ("si", 150, 0, 0),
            ("mv", 3, 1, 0),
            ("dtp", 150, 2, 2),
        ):
            if length > before + after:
                window = per_frame[name][first + before : first + length - after] / ceiling
                whole = per_frame[name][start + before : stop - after] / ceiling
                total += abs(window.mean() - whole.mean()) + window.std()
        return sum(first < cut < first + length for cut in cuts), round(total, 6)

    return min(range(start, stop - length + 1), key=cost, default=start)


@given(st.sets(st.integers(1, 39)), st.integers(1, 30), st.integers(0, 10), st.integers(20, 40))
def test_the_steadiest_window_is_the_best_of_all(cuts, length, start, stop):
    values = np.random.default_rng(length).random((3, 40)) * [[150], [3], [150]]
    arguments = dict(zip(["si", "mv", "dtp"], values, strict=True)), list(cuts), length, start, stop
    assert steadiest_window(*arguments) == best_window(*arguments)


def test_a_window_may_start_on_a_cut_and_the_earliest_wins_a_tie():
    per_frame = {"si": np.full(30, 0.1), "dtp": np.full(30, np.nan)}
    assert steadiest_window(per_frame, [], 10, 3, 30) == 3
    assert steadiest_window(per_frame, [8, 18, 25], 10, 0, 30) == 8
