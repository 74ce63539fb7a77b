"""Winkler (2012): MV = (fps / lines) · sqrt(mean |v|²), for block vectors v to the frame before."""

import math

from vqdb.features.moment import Moment


def measure(moment: Moment) -> dict[str, float]:
    vectors = moment.motion(-1).vectors.reshape(2, -1).astype(int)
    if not (blocks := vectors.shape[1]):
        return {}
    squares = int((vectors * vectors).sum())
    common = sum(int(total) ** 2 for total in vectors.sum(axis=1))
    return {
        "mv": moment.unit_speed * math.sqrt(squares / blocks),
        "mv_spread": moment.unit_speed * math.sqrt(blocks * squares - common) / blocks,
    }
