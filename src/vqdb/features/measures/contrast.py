"""Local RMS contrast: the standard deviation of luma in each whole 8x8 block, averaged."""

from vqdb.dsp.contrast import block_deviations
from vqdb.features.moment import Moment


def measure(moment: Moment) -> dict[str, float]:
    deviations = block_deviations(moment.frame.y)
    return {"local_contrast": deviations.mean() / moment.code_value} if deviations.size else {}
