"""Whether a frame is the previous one again, sample for sample."""

import numpy as np

from vqdb.features.moment import Moment


def measure(moment: Moment) -> dict[str, float]:
    return {"repeated": float(all(map(np.array_equal, moment.frame, moment.pictures[-1].frame)))}
