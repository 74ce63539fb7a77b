"""How much of a frame is new, which is the sign of a scene cut."""

import numpy as np

from vqdb.dsp.contrast import block_deviations
from vqdb.dsp.pyramid import inside
from vqdb.features.moment import Moment


def measure(moment: Moment) -> dict[str, float]:
    pyramid = moment.pictures[0].pyramid
    level = max(len(pyramid) - 2, 0)
    detail = block_deviations(inside(pyramid[level]).copy()) + 2
    if not detail.size:
        return {}
    errors = moment.motion(-1, level).errors
    return {"novelty": np.minimum(errors, detail).sum() / detail.sum()}
