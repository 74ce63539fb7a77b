"""The context variables of CABAC: where each element's begin, and their first states (9.3.2.2)."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

_INIT_VALUES: tuple[list[int], ...] = ([], [], [])


def _element(*by_init_type: str) -> int:
    """Add an element's `initValue`s for each `initType`, and return the index of the first."""
    first = len(_INIT_VALUES[0])
    rows = [list(map(int, row.split())) for row in by_init_type]
    for values, row in zip(_INIT_VALUES, rows, strict=True):
        values += row + [154] * (len(rows[-1]) - len(row))  # some are not used in I slices
    return first


SAO_MERGE = _element("153", "153", "153")
SAO_TYPE = _element("200", "185", "160")
SPLIT_CU = _element("139 141 157", "107 139 126", "107 139 126")
LOSSLESS = _element("154", "154", "154")
SKIP = _element("", "197 185 201", "197 185 201")
PRED_MODE = _element("", "149", "134")
PART_MODE = _element("184", "154 139 154 154", "154 139 154 154")
PROBABLE_DIRECTION = _element("184", "154", "183")
CHROMA_DIRECTION = _element("63", "152", "152")
ROOT_CBF = _element("", "79", "79")
MERGE_FLAG = _element("", "110", "154")
MERGE_INDEX = _element("", "122", "137")
INTER_DIRECTION = _element("", "95 79 63 31 31", "95 79 63 31 31")
REFERENCE_INDEX = _element("", "153 153", "153 153")
PREDICTOR = _element("", "168", "168")
MVD_ABOVE_0 = _element("", "140", "169")
MVD_ABOVE_1 = _element("", "198", "198")
SPLIT_TRANSFORM = _element("153 138 138", "124 138 94", "224 167 122")
CBF_LUMA = _element("111 141", "153 111", "153 111")
CBF_CHROMA = _element("94 138 182 154", "149 107 167 154", "149 92 167 154")
QP_DELTA = _element("154 154", "154 154", "154 154")
TRANSFORM_SKIP = _element("139 139", "139 139", "139 139")
_LAST = (
    "110 110 124 125 140 153 125 127 140 109 111 143 127 111 79 108 123 63",
    "125 110 94 110 95 79 125 111 110 78 110 111 111 95 94 108 123 108",
    "125 110 124 110 95 94 125 111 111 79 125 126 111 111 79 108 123 93",
)
LAST_X = _element(*_LAST)
LAST_Y = _element(*_LAST)
CODED_GROUP = _element("91 171 134 141", "121 140 61 154", "121 140 61 154")
SIGNIFICANT = _element(
    "111 111 125 110 110 94 124 108 124 107 125 141 179 153 125 107 125 141 179 153 125 "
    "107 125 141 179 153 125 140 139 182 182 152 136 152 136 153 136 139 111 136 139 111",
    "155 154 139 153 139 123 123 63 153 166 183 140 136 153 154 166 183 140 136 153 154 "
    "166 183 140 136 153 154 170 153 123 123 107 121 107 121 167 151 183 140 151 183 140",
    "170 154 139 153 139 123 123 63 124 166 183 140 136 153 154 166 183 140 136 153 154 "
    "166 183 140 136 153 154 170 153 138 138 122 121 122 121 167 151 183 140 151 183 140",
)
ABOVE_1 = _element(
    "140 92 137 138 140 152 138 139 153 74 149 92 139 107 122 152 140 179 166 182 140 227 122 197",
    "154 196 196 167 154 152 167 182 182 134 149 136 153 121 136 137 "
    "169 194 166 167 154 167 137 182",
    "154 196 167 167 154 152 167 182 182 134 149 136 153 121 136 122 "
    "169 208 166 167 154 152 167 182",
)
ABOVE_2 = _element("138 153 136 167 152 152", "107 167 91 122 107 167", "107 167 91 107 107 167")

COUNT = len(_INIT_VALUES[0])


@cache
def initial_states(slice_type: str, swapped: bool, qp: int) -> NDArray[np.int8]:
    """Each context's `2 * pStateIdx + valMps`. `swapped` is the slice's `cabac_init_flag`."""
    values = np.array(_INIT_VALUES[("IBP" if swapped else "IPB").index(slice_type)])
    slope, offset = (values >> 4) * 5 - 45, ((values & 15) << 3) - 16
    state = np.clip((slope * max(qp, 0) >> 4) + offset, 1, 126)
    return np.array(np.where(state > 63, 2 * (state - 64) + 1, 2 * (63 - state)), np.int8)
