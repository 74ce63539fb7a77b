"""Dynamic texture from a linear dynamical model (Doretto et al. 2003) of three frames.

The model is y = ȳ + C·x with x' = A·x, fitted to a region's pixels in three frames that are two
apart. Less their mean, three frames span two dimensions and their states sum to zero, so the
least-squares A takes x₀ to x₁, x₁ to x₂ and x₂ back to x₀: a third of a turn, whatever the pixels.
Half a step is then a sixth of a turn, and forwards from x₀ or backwards from x₁ it reaches −x₂.

So the frame between two neighbours is ȳ − (y_far − ȳ), and no SVD need be computed. The squares of
its weights (⅔, ⅔, −⅓) sum to 1: it keeps the contrast of a texture that a cross-fade would halve.
"""

import numpy as np

from vqdb.video.frames import Frame, Plane


def between(key: Frame, middle: Frame, far_key: Frame, bit_depth: int) -> Frame:
    """The frame halfway from a key frame to the middle frame. All three must be aligned to it."""

    def plane(first: Plane, second: Plane, far: Plane) -> Plane:
        thirds = 2 * (first.astype(np.int16) + second.astype(np.int16)) - far.astype(np.int16)
        return np.asarray(((thirds + 1) // 3).clip(0, (1 << bit_depth) - 1), first.dtype)

    return Frame(*map(plane, key, middle, far_key))
