"""Reference picture sets, and the lists that a slice makes of them (H.265 7.3.7, 8.3.2, 8.3.4)."""

from collections.abc import Collection, Sequence
from itertools import cycle, islice
from typing import NamedTuple

from vqdb.hevc.bits import Bits, DamageError, within

MAX_REFERENCES = 16


class ShortTerm(NamedTuple):
    """A picture of a short-term set."""

    delta: int
    """Its picture order count less the current picture's."""
    used: bool
    """Whether the current picture may refer to it, or only keeps it for later ones."""


class LongTerm(NamedTuple):
    """A picture of a long-term set."""

    poc_lsb: int
    used: bool
    msb_cycles: int | None = None
    """DeltaPocMsbCycleLt, where the low bits alone would be ambiguous."""


class Reference(NamedTuple):
    """An entry of a reference picture list."""

    poc: int
    long_term: bool


ShortTermSet = tuple[ShortTerm, ...]
"""Earlier pictures from the nearest on, then later pictures from the nearest on."""


def read_short_term_set(bits: Bits, known: Sequence[ShortTermSet], in_slice: bool) -> ShortTermSet:
    """st_ref_pic_set(), which may be predicted from one of the sets `known` so far."""
    pictures = []
    if known and bits.flag():
        back = 1 + (bits.unsigned("delta_idx_minus1", len(known) - 1) if in_slice else 0)
        sign = -1 if bits.flag() else 1
        shift = sign * (1 + bits.unsigned("abs_delta_rps_minus1", 2**15 - 1))
        for delta in (*(picture.delta for picture in known[-back]), 0):
            used = bits.flag()
            if (used or bits.flag()) and delta + shift:
                pictures.append(ShortTerm(delta + shift, used))
    else:
        counts = [bits.unsigned("the size of a reference set", MAX_REFERENCES) for _ in range(2)]
        for sign, count in zip((-1, 1), counts, strict=True):
            delta = 0
            for _ in range(count):
                delta += sign * (1 + bits.unsigned("delta_poc_minus1", 2**15 - 1))
                pictures.append(ShortTerm(delta, bits.flag()))
    within("the size of a reference set", len(pictures), 0, MAX_REFERENCES)
    return tuple(sorted(pictures, key=lambda picture: (picture.delta > 0, abs(picture.delta))))


class ReferenceSet:
    """The pictures that the current one keeps, out of those `available` before it."""

    def __init__(
        self,
        poc: int,
        poc_bits: int,
        short_term: ShortTermSet,
        long_term: Sequence[LongTerm],
        available: Collection[int],
    ) -> None:
        cycle_length = 1 << poc_bits

        def full_poc(picture: LongTerm) -> int:
            if picture.msb_cycles is not None:
                return (poc // cycle_length - picture.msb_cycles) * cycle_length + picture.poc_lsb
            alike = (other for other in available if other % cycle_length == picture.poc_lsb)
            return max(alike, default=picture.poc_lsb)

        used = [poc + picture.delta for picture in short_term if picture.used]
        self._before = [Reference(other, False) for other in used if other < poc]
        self._after = [Reference(other, False) for other in used if other > poc]
        self._long = [Reference(full_poc(picture), True) for picture in long_term if picture.used]
        named = [*(poc + picture.delta for picture in short_term), *map(full_poc, long_term)]
        self.kept = frozenset(named).intersection(available)

    def make_list(self, which: int, length: int, order: Sequence[int]) -> tuple[Reference, ...]:
        """RefPicList0 or 1. `order` is its `list_entry` values, if the slice modifies it."""
        near, far = (self._after, self._before) if which else (self._before, self._after)
        candidates = near + far + self._long
        chosen = tuple(
            (candidates[i] for i in order) if order else islice(cycle(candidates), length)
        )
        for reference in chosen:
            if reference.poc not in self.kept:
                raise DamageError(f"its reference picture with POC {reference.poc} is missing")
        return chosen
