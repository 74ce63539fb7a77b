"""The means of the chroma planes."""

import numpy as np

from vqdb.features.moment import Moment


def measure(moment: Moment) -> dict[str, float]:
    planes = {"cb_mean": moment.frame.cb, "cr_mean": moment.frame.cr}
    return {
        name: int(plane.sum(axis=0, dtype=np.uint32).sum()) / plane.size / moment.code_value
        for name, plane in planes.items()
    }
