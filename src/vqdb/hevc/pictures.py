"""A stream's pictures as its headers describe them. Plain Python: nothing here needs compiling."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from vqdb.core.errors import VqdbError
from vqdb.hevc.bits import Bits, DamageError, within
from vqdb.hevc.nal import IRAP, PREFIXES, RASL, SLICES, Nal, NalType, read_nals
from vqdb.hevc.parameters import Pps, Sps, read_pps, read_sps
from vqdb.hevc.references import Reference, ReferenceSet
from vqdb.hevc.slices import Segment, read_parameter_choice, read_segment

# Neither leading pictures nor those that their own sub-layer never refers to (8.3.1).
_ANCHORS = IRAP | {NalType.TRAIL_R, NalType.TSA_R, NalType.STSA_R}


@dataclass
class Picture:
    """One access unit."""

    decoding_index: int
    nal_type: NalType
    sequence: int
    """Which coded video sequence it is in, from 0. The picture order count restarts in each."""
    poc: int
    shown: bool
    sps: Sps
    pps: Pps
    segments: list[Segment] = field(default_factory=list)
    bits: int = 0
    """All of the access unit, with its start codes, parameter sets and SEI."""

    @property
    def type(self) -> str:
        """`B` if any slice is, else `P` if any slice is, else `I`."""
        return min((segment.type for segment in self.segments), key="BPI".index)

    @property
    def cu_qp(self) -> bool:
        """Whether coding units may depart from the QP of their slice."""
        return self.pps.cu_qp

    @property
    def display_key(self) -> tuple[int, int]:
        """Sorts pictures into display order."""
        return self.sequence, self.poc


class SegmentData(NamedTuple):
    """What parsing a slice segment needs besides its header."""

    data: bytes
    lists: tuple[tuple[Reference, ...], ...]


class CodedPicture(NamedTuple):
    """A picture with the data of each of its segments."""

    picture: Picture
    segments: list[SegmentData]
    references: ReferenceSet


def read_pictures(path: Path) -> list[Picture]:
    """The pictures that a decoder shows, in display order. Any profile up to 4:4:4 16-bit."""
    shown = (coded.picture for coded in coded_pictures(path) if coded.picture.shown)
    return sorted(shown, key=lambda picture: picture.display_key)


def coded_pictures(path: Path) -> Iterator[CodedPicture]:
    """Each picture that can be decoded, in decoding order, one at a time."""
    if not path.is_file():
        raise VqdbError(f"{path}: no such file. Check the path.")
    reader = _Reader()
    try:
        for nal in read_nals(path):
            if finished := reader.take(nal):
                yield finished
    except DamageError as error:
        raise damaged(path, reader.position, str(error)) from None
    except VqdbError as error:
        raise VqdbError(f"{path}: {error}") from None
    if reader.current:
        reader.current.picture.bits += reader.waiting_bits
        yield reader.current
    if not reader.any_shown:
        raise VqdbError(f"{path}: it holds no HEVC picture. Give an HEVC stream.")


def damaged(path: Path, decoding_index: int, cause: str) -> VqdbError:
    """The error for a picture that breaks the standard."""
    return VqdbError(
        f"{path}: picture {decoding_index} in decoding order is truncated, damaged or not HEVC: "
        f"{cause}. Copy or encode the stream again."
    )


class _Reader:
    """Gathers NAL units into pictures, and follows their order counts and reference sets."""

    def __init__(self) -> None:
        self.sequence_sets: dict[int, Sps] = {}
        self.picture_sets: dict[int, Pps] = {}
        self.current: CodedPicture | None = None
        self.begun = 0  # pictures so far
        self.position = 0  # the picture to blame for damage
        self.waiting_bits = 0  # of units whose picture the next slice will tell
        self.any_shown = False
        self.sequence = -1
        self.active_sps: Sps | None = None
        self.sequence_ended = True
        self.skip_rasl = False
        self.anchor_poc = 0
        self.taken: set[int] = set()  # order counts in this sequence
        self.available: frozenset[int] = frozenset()

    def take(self, nal: Nal) -> CodedPicture | None:
        """Read one unit. Return the picture before it, if it opens another."""
        finished = None
        is_prefix = nal.type in PREFIXES and not nal.layer
        is_slice = nal.type in SLICES and not nal.layer
        follows_picture = not (is_prefix or self.waiting_bits)
        self.waiting_bits += 8 * nal.stored_bytes
        if is_slice:
            finished = self._take_slice(nal)
        elif not nal.layer:
            self._take_other(nal)
        if self.begun and (is_slice or follows_picture):
            if self.current:
                self.current.picture.bits += self.waiting_bits
            self.waiting_bits = 0
        self.position = self.begun
        return finished

    def _take_other(self, nal: Nal) -> None:
        if nal.type == NalType.SPS:
            sps = read_sps(Bits(nal.payload()))
            self.sequence_sets[sps.id] = sps
        elif nal.type == NalType.PPS:
            pps = read_pps(Bits(nal.payload()))
            self.picture_sets[pps.id] = pps
        elif nal.type in (NalType.END_OF_SEQUENCE, NalType.END_OF_BITSTREAM):
            self.sequence_ended = True

    def _take_slice(self, nal: Nal) -> CodedPicture | None:
        bits, finished = Bits(nal.payload()), None
        if first := bits.flag():
            finished, self.current = self.current, None
            self.begun += 1
        self.position = max(self.begun - 1, 0)
        if nal.type in RASL and self.skip_rasl:  # its references precede the stream's start
            return finished
        sps, pps = read_parameter_choice(bits, nal, self.sequence_sets, self.picture_sets)
        if first:
            segment = read_segment(bits, nal, sps, pps, None)
            self.current = self._begin(nal, sps, pps, segment)
        elif self.current is None:
            raise DamageError("its first slice is missing")
        else:
            picture = self.current.picture
            within("the number of slice segments", len(picture.segments) + 1, 1, 3 * sps.ctus)
            if (sps, pps, nal.type) != (picture.sps, picture.pps, picture.nal_type):
                raise DamageError("its slices differ in their parameter sets or NAL types")
            segment = read_segment(bits, nal, sps, pps, picture.segments[-1])
            if _reference_fields(segment) != _reference_fields(picture.segments[0]):
                raise DamageError("a slice of another picture follows its own")
        lists = tuple(
            self.current.references.make_list(which, length, segment.prediction.list_orders[which])
            for which, length in enumerate(segment.prediction.list_lengths)
        )
        self.current.picture.segments.append(segment)
        data = bits.data[bits.position // 8 :].rstrip(b"\0")  # without cabac_zero_words
        self.current.segments.append(SegmentData(data, lists))
        return finished

    def _begin(self, nal: Nal, sps: Sps, pps: Pps, segment: Segment) -> CodedPicture:
        if self.sequence_ended and nal.type not in IRAP:
            raise DamageError("a sequence starts without a random access picture")
        if nal.type in IRAP:
            self.skip_rasl = self.sequence_ended or nal.type != NalType.CRA
        if nal.type in IRAP and self.skip_rasl:
            self.sequence += 1
            self.taken.clear()
            self.sequence_ended, self.available = False, frozenset()
            self.active_sps, poc = sps, segment.poc_lsb
        elif sps != self.active_sps:
            raise DamageError("the sequence parameter set changes within a sequence")
        else:  # the count with these low bits that is nearest to the anchor's
            half = 1 << (sps.poc_bits - 1)
            poc = self.anchor_poc + half - (self.anchor_poc + half - segment.poc_lsb) % (2 * half)
        within("the picture order count", poc, -(2**31), 2**31 - 1)
        if poc in self.taken:
            raise DamageError(f"an earlier picture also has POC {poc}")
        self.taken.add(poc)
        if nal.temporal_id == 0 and nal.type in _ANCHORS:
            self.anchor_poc = poc
        references = ReferenceSet(
            poc, sps.poc_bits, segment.short_term, segment.long_term, self.available
        )
        self.available = references.kept | {poc}
        shown = segment.output and not nal.hidden
        self.any_shown |= shown
        picture = Picture(self.position, NalType(nal.type), self.sequence, poc, shown, sps, pps)
        return CodedPicture(picture, [], references)


def _reference_fields(segment: Segment) -> object:
    return segment.poc_lsb, segment.short_term, segment.long_term
