"""Scene cuts, and the steadiest stretch of a clip."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from vqdb.features.pooling import PerFrame, own_values
from vqdb.features.settings import FeatureSettings

_NEIGHBOURS = 2
_LEAST_RISE = 0.15
_MOST_REPEATS = 4  # as of 12 frames a second shown at 60; a longer run is a still

# What natural HD content reaches: Winkler's ceilings, and the axes of BVI-HD's Fig. 2.
_CEILINGS = {"si": 150, "cf": 100, "mv": 3, "tp": 15, "dtp": 150}


def find_cuts(per_frame: PerFrame, settings: FeatureSettings) -> list[int]:
    """The first frame of every shot but the first.

    A cut is a high and lone peak of `novelty`: fast motion raises it for several frames running.
    Short runs of repeated frames are passed over, or each frame between them would be such a peak.
    """
    index = np.arange(per_frame["repeated"].size)
    repeats = index - np.maximum.accumulate(np.where(per_frame["repeated"] == 1, 0, index))
    frames = index[((repeats == 0) | (repeats > _MOST_REPEATS)) & ~np.isnan(per_frame["novelty"])]
    if not frames.size:
        return []
    novelty = per_frame["novelty"][frames]
    around = sliding_window_view(np.pad(novelty, _NEIGHBOURS), 2 * _NEIGHBOURS + 1)
    rise = novelty - np.delete(around, _NEIGHBOURS, axis=1).max(axis=1)
    cuts = frames[(novelty >= settings.cut_threshold) & (rise >= _LEAST_RISE)]
    return [int(frame) for frame in cuts]


def steadiest_window(
    per_frame: PerFrame, cuts: list[int], length: int, start: int, stop: int
) -> int:
    """The first frame of the best `length` frames from `start` up to `stop`; `start` if too few.

    Of the windows with the fewest cuts, the best has the least sum, over SI, CF, MV, TP and DTP
    divided by their ceilings, of |its mean − the whole stretch's mean| + its standard deviation.
    The earliest wins a tie.
    """
    stop = min(stop, *(column.size for column in per_frame.values()))
    firsts = np.arange(start, stop - length + 1)
    if firsts.size < 2:
        return start
    ordered = np.sort(cuts)
    cuts_inside = np.searchsorted(ordered, firsts + length) - np.searchsorted(ordered, firsts + 1)
    cost = np.zeros(firsts.size)
    for name in _CEILINGS:
        if name in per_frame:
            values = own_values(name, per_frame[name][start:stop]) / _CEILINGS[name]
            cost += _unsteadiness(values, firsts.size)
    # Rounding keeps the error of the running sums from breaking ties.
    return int(firsts[np.lexsort((cost.round(6), cuts_inside))[0]])


def _unsteadiness(values: NDArray[np.float64], windows: int) -> NDArray[np.float64]:
    """|mean − overall mean| + standard deviation, for that many windows sliding over the values."""
    length = values.size - windows + 1
    if length < 1 or np.isnan(values).all():
        return np.zeros(windows)
    centred = np.nan_to_num(values - np.nanmean(values))
    sums = np.cumsum(np.pad([centred, centred**2], [(0, 0), (1, 0)]), axis=1)
    mean, square = (sums[:, length:] - sums[:, :windows]) / length
    return np.asarray(np.abs(mean) + np.sqrt(np.maximum(square - mean**2, 0)))
