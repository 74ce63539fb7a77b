"""Mercer Moss et al. (2016): TP = mean over pixels of the sum of six level-1 DT-CWT magnitudes."""

import numpy as np

from vqdb.dsp.wavelet import texture
from vqdb.features.moment import Moment


def measure(moment: Moment) -> dict[str, float]:
    strongest = moment.settings.tp_subbands == "max"
    cells = texture(moment.frame.y, moment.format.bit_depth, strongest)
    return {"tp": float(cells.mean(dtype=np.float64))}
