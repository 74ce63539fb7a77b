"""What the filters of this folder take."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Plane = NDArray[np.unsignedinteger[Any]]
"""Code values of up to 12 bits in a C-contiguous array, as in a frame."""
