"""Colourfulness and saturation, on R, G and B clipped to 0..255.

Hasler and Süsstrunk (2003), with rg = R − G and yb = (R + G)/2 − B:
CF = sqrt(var rg + var yb) + 0.3 · sqrt(mean² rg + mean² yb).
Saturation is that of HSV, (max − min) / max, with max taken as at least 1.
Each chroma sample serves all the pixels that it covers.
"""

import math

import numpy as np
from numpy.typing import NDArray

from vqdb.core.jit import kernel
from vqdb.features.moment import Moment
from vqdb.video.format import VideoFormat
from vqdb.video.frames import Plane

Floats = NDArray[np.float32]

_RED_AND_BLUE = {"bt601": (0.299, 0.114), "bt709": (0.2126, 0.0722), "bt2020": (0.2627, 0.0593)}
_ZERO, _HALF, _ONE, _PEAK = np.array([0, 0.5, 1, 255], np.float32)


def measure(moment: Moment) -> dict[str, float]:
    y, cb, cr = moment.frame
    across, down = moment.format.chroma_shift
    tints = np.empty((3, cb.shape[1] << across), np.float32)
    sums = _colour_sums(y, cb, cr, down, _conversion(moment.format), tints)
    rg, yb, opponent_square, saturation, saturation_square = (total / y.size for total in sums)
    mean = math.hypot(rg, yb)
    return {
        "cf": math.sqrt(max(opponent_square - mean**2, 0)) + 0.3 * mean,
        "saturation_mean": saturation,
        "saturation_sd": math.sqrt(max(saturation_square - saturation**2, 0)),
    }


def _conversion(format: VideoFormat) -> Floats:
    """Black, neutral chroma, the gain of luma, and those of Cr in R, Cb and Cr in G, Cb in B."""
    unit, peak = 1 << (format.bit_depth - 8), (1 << format.bit_depth) - 1
    black, luma, chroma = (0, peak, peak) if format.full_range else np.array([16, 219, 224]) * unit
    red, blue = _RED_AND_BLUE[format.matrix]
    green = 1 - red - blue
    cr_red, cb_blue = 2 * (1 - red) * 255 / chroma, 2 * (1 - blue) * 255 / chroma
    gains = cr_red, -cb_blue * blue / green, -cr_red * red / green, cb_blue
    return np.array([black, 128 * unit, 255 / luma, *gains], np.float32)


@kernel(_nrt=False)
def _colour_sums(
    luma: Plane, cb: Plane, cr: Plane, down: int, conversion: Floats, tints: Floats
) -> tuple[float, float, float, float, float]:
    sums = 0.0, 0.0, 0.0, 0.0, 0.0
    for y in range(luma.shape[0]):
        if y % (1 << down) == 0:
            _tint_row(cb[y >> down], cr[y >> down], conversion, tints)
        sums = _add_row(luma[y], conversion[0], conversion[2], tints, sums)
    return sums


@kernel(_nrt=False)
def _tint_row(cb: Plane, cr: Plane, conversion: Floats, tints: Floats) -> None:
    """What chroma adds to R, G and B at each pixel of a row."""
    neutral = conversion[1]
    gains = (_ZERO, conversion[3]), (conversion[4], conversion[5]), (conversion[6], _ZERO)
    for channel, (of_cb, of_cr) in enumerate(gains):
        tint = tints[channel]
        if tint.size == cb.size:
            for x in range(cb.size):
                tint[x] = of_cb * (cb[x] - neutral) + of_cr * (cr[x] - neutral)
        else:
            for x in range(cb.size):
                value = of_cb * (cb[x] - neutral) + of_cr * (cr[x] - neutral)
                tint[2 * x], tint[2 * x + 1] = value, value


@kernel(_nrt=False, fastmath={"reassoc", "nnan", "nsz"})
def _add_row(
    luma: Plane,
    black: np.float32,
    gain: np.float32,
    tints: Floats,
    sums: tuple[float, float, float, float, float],
) -> tuple[float, float, float, float, float]:
    """Add to the sums of rg, yb, rg² + yb², saturation and its square."""
    rgs, ybs, squares, saturations, saturation_squares = sums
    for x in range(luma.size):
        grey = (luma[x] - black) * gain
        red = min(max(grey + tints[0, x], _ZERO), _PEAK)
        green = min(max(grey + tints[1, x], _ZERO), _PEAK)
        blue = min(max(grey + tints[2, x], _ZERO), _PEAK)
        most, least = max(red, green, blue), min(red, green, blue)
        rg, yb = np.float64(red - green), np.float64(_HALF * (red + green) - blue)
        saturation = np.float64((most - least) / max(most, _ONE))
        rgs += rg
        ybs += yb
        squares += rg * rg + yb * yb
        saturations += saturation
        saturation_squares += saturation * saturation
    return rgs, ybs, squares, saturations, saturation_squares
