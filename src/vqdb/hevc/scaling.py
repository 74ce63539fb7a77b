"""Scaling lists, which weight the quantiser by frequency (H.265 7.3.4)."""

from typing import NamedTuple

from vqdb.hevc.bits import Bits


class ScalingList(NamedTuple):
    """The weights of a 4x4 or 8x8 grid in diagonal order, and the DC weight of larger blocks."""

    weights: tuple[int, ...]
    dc: int = 16


ScalingLists = tuple[tuple[ScalingList, ScalingList], ...]
"""The luma lists of intra and of inter blocks, for each size from 4x4 to 32x32."""


def _listed(weights: str) -> ScalingList:
    return ScalingList(tuple(map(int, weights.split())))


_FLAT = ScalingList((16,) * 16)
_INTRA = _listed("""
    16 16 16 16 16 16 16 16 16 16 17 16 17 16 17 18 17 18 18 17 18 21 19 20 21 20 19 21 24 22 22 24
    24 22 22 24 25 25 27 30 27 25 25 29 31 35 35 31 29 36 41 44 41 36 47 54 54 47 65 70 65 88 88 115
""")
_INTER = _listed("""
    16 16 16 16 16 16 16 16 16 16 17 17 17 17 17 18 18 18 18 18 18 20 20 20 20 20 20 20 24 24 24 24
    24 24 24 24 25 25 25 25 25 25 25 28 28 28 28 28 28 33 33 33 33 33 41 41 41 41 54 54 54 71 71 91
""")
DEFAULT_LISTS: ScalingLists = ((_FLAT, _FLAT), *[(_INTRA, _INTER)] * 3)
"""Tables 7-5 and 7-6."""


def read_scaling_lists(bits: Bits) -> ScalingLists:
    """scaling_list_data(). The chroma lists are read and dropped."""
    luma = []
    for size, count in enumerate((6, 6, 6, 2)):
        lists: list[ScalingList] = []
        for matrix in range(count):
            if bits.flag():
                lists.append(_read_list(bits, size))
            elif back := bits.unsigned("scaling_list_pred_matrix_id_delta", matrix):
                lists.append(lists[-back])
            else:
                lists.append(DEFAULT_LISTS[size][matrix >= count // 2])
        luma.append((lists[0], lists[count // 2]))
    return tuple(luma)


def _read_list(bits: Bits, size: int) -> ScalingList:
    weight = dc = (8 + bits.signed()) % 256 if size > 1 else 8
    weights = []
    for _ in range(64 if size else 16):
        weight = (weight + bits.signed()) % 256
        weights.append(weight)
    return ScalingList(tuple(weights), dc)
