"""HEVC with both tiles and wavefronts, which ffmpeg can decode wrongly without a complaint."""

import re

from vqdb.core.errors import VqdbError

# A picture parameter set, after a start code or at the head of its array in an `hvcC` box.
_PPS = re.compile(rb"(?:\0\0\x01|[\x22\xa2]\0...)\x44\x01(.{1,24})", re.DOTALL)


def refuse_tiles_with_wavefronts(headers: bytes) -> None:
    """Look at the picture parameter sets with which a stream begins."""
    if any(_has_both(pps.replace(b"\0\0\3", b"\0\0")) for pps in _PPS.findall(headers)):
        raise VqdbError(
            "it has both tiles and wavefronts, which ffmpeg decodes to wrong pictures. Encode with "
            "only one of the two, or decode it with another program, such as HM's decoder."
        )


def _has_both(pps: bytes) -> bool:
    """ITU-T H.265, 7.3.2.3, as far as `entropy_coding_sync_enabled_flag`."""
    bits = "".join(f"{byte:08b}" for byte in pps)

    def after_codes(place: int, count: int) -> int:
        for _ in range(count):  # Exp-Golomb: n zeros, a one and n more bits
            place += 2 * (len(bits[place:]) - len(bits[place:].lstrip("0"))) + 1
        return place

    place = after_codes(0, 2) + 7  # two ids; flags of the slice header, sign hiding and CABAC
    place = after_codes(place, 3) + 3  # list lengths and QP; flags, the last for QPs per block
    place = after_codes(place, 3 if bits[place - 1 : place] == "1" else 2) + 4  # offsets; flags
    return bits[place : place + 2] == "11"
