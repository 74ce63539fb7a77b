"""Two-dimensional DFTs of complex pictures, by OpenCV, which takes half of SciPy's time."""

from typing import Any, TypeVar

import cv2
import numpy as np
from numpy.typing import NDArray

Complex = TypeVar("Complex", bound=NDArray[np.complexfloating[Any, Any]])


def transform(picture: Complex) -> Complex:
    """Overwrite a picture with its spectrum, scaled so that `transform_back` undoes it."""
    return _in_place(picture, cv2.DFT_SCALE)


def transform_back(spectrum: Complex) -> Complex:
    """Overwrite a spectrum with its picture."""
    return _in_place(spectrum, cv2.DFT_INVERSE)


def _in_place(values: Complex, flags: int) -> Complex:
    pairs = values.view(values.real.dtype).reshape(*values.shape, 2)
    cv2.dft(pairs, pairs, flags)
    return values
