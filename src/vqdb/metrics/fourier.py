"""Two-dimensional DFTs of complex pictures, by OpenCV, which takes half of SciPy's time."""

from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

Complexes = NDArray[np.complexfloating[Any, Any]]
"""C-contiguous, in single or double precision."""


def transform(picture: Complexes) -> Complexes:
    """Overwrite a picture with its spectrum, whose norm is the picture's RMS."""
    return _in_place(picture, cv2.DFT_SCALE)


def transform_back(spectrum: Complexes) -> Complexes:
    """Overwrite a spectrum with its picture."""
    return _in_place(spectrum, cv2.DFT_INVERSE)


def _in_place(values: Complexes, flags: int) -> Complexes:
    pairs = values.view(values.real.dtype).reshape(*values.shape, 2)
    cv2.dft(pairs, pairs, flags)
    return values
