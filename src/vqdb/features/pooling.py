"""From a value per frame to a value per clip."""

import math

import numpy as np
from numpy.typing import NDArray

from vqdb.features.registry import REGISTRY

PerFrame = dict[str, NDArray[np.float64]]
"""Features by name, with a value or NaN for each frame."""


def pool(per_frame: PerFrame, start: int = 0, stop: int | None = None) -> dict[str, float]:
    """Each feature over the frames from `start` up to `stop`, as if they were a clip of their own.

    Values that read a frame outside the window are left out. With none left, the result is NaN.
    """
    pooled = {}
    for name, column in per_frame.items():
        values = own_values(name, column[start:stop])
        values = values[~np.isnan(values)]
        if not values.size:
            pooled[name] = math.nan
        elif REGISTRY[name].pooling == "max":
            pooled[name] = float(values.max())
        elif REGISTRY[name].pooling == "rms":
            pooled[name] = math.sqrt(math.fsum(values**2) / values.size)
        else:
            pooled[name] = math.fsum(values) / values.size
    return pooled


def own_values(name: str, window: NDArray[np.float64]) -> NDArray[np.float64]:
    """Those of a window's values of a feature that read no frame outside it."""
    feature = REGISTRY[name]
    return window[feature.before : max(window.size - feature.after, 0)]
