"""The NAL units of a file: an Annex B byte stream, or a container such as MP4 or Matroska."""

from collections.abc import Iterable, Iterator
from enum import IntEnum
from functools import partial
from pathlib import Path
from typing import NamedTuple

from vqdb.hevc.bits import DamageError

_START_CODE = b"\0\0\1"
_CHUNK_BYTES = 1 << 20
_MAX_UNIT_BYTES = 1 << 28  # more than a raw picture of the highest level


class NalType(IntEnum):
    """The types of Table 7-1 that matter here."""

    TRAIL_N = 0
    TRAIL_R = 1
    TSA_N = 2
    TSA_R = 3
    STSA_N = 4
    STSA_R = 5
    RADL_N = 6
    RADL_R = 7
    RASL_N = 8
    RASL_R = 9
    BLA_W_LP = 16
    BLA_W_RADL = 17
    BLA_N_LP = 18
    IDR_W_RADL = 19
    IDR_N_LP = 20
    CRA = 21
    VPS = 32
    SPS = 33
    PPS = 34
    AUD = 35
    END_OF_SEQUENCE = 36
    END_OF_BITSTREAM = 37
    PREFIX_SEI = 39


IRAP = frozenset(range(NalType.BLA_W_LP, NalType.CRA + 1))
IDR = frozenset({NalType.IDR_W_RADL, NalType.IDR_N_LP})
RASL = frozenset({NalType.RASL_N, NalType.RASL_R})
SLICES = IRAP | frozenset(range(NalType.RASL_R + 1))
PREFIXES = frozenset({*range(32, 36), NalType.PREFIX_SEI, *range(41, 45), *range(48, 56)})
"""Types that come before the slices of their access unit (7.4.2.4.4)."""


class Nal(NamedTuple):
    """One NAL unit."""

    type: int
    layer: int
    temporal_id: int
    data: bytes
    """As stored, with its two bytes of header."""
    stored_bytes: int
    """With its start code and padding, or its length field."""
    hidden: bool
    """Whether the container's edit list leaves its picture out."""

    def payload(self) -> bytes:
        """What follows the header, without emulation prevention bytes."""
        return self.data[2:].replace(b"\0\0\3", b"\0\0")


def read_nals(path: Path) -> Iterator[Nal]:
    """Each NAL unit in decoding order. The file's content tells its kind, not its name."""
    with path.open("rb") as file:
        if _is_byte_stream(file.read(256)):
            file.seek(0)
            yield from _split_at_start_codes(iter(partial(file.read, _CHUNK_BYTES), b""))
        else:
            yield from _demux(path)


def _is_byte_stream(head: bytes) -> bool:
    # An MP4 file whose first box has 256 to 511 bytes also begins with a start code.
    rest = head.lstrip(b"\0")
    return len(head) - len(rest) >= 2 and rest[:1] == b"\1" and head[4:8] != b"ftyp"


def _nal(data: bytes, stored_bytes: int, hidden: bool = False) -> Nal:
    header = int.from_bytes(data[:2])
    if len(data) < 2 or header >> 15 or not header & 7:
        raise DamageError("a NAL unit has no valid HEVC header")
    return Nal(header >> 9, header >> 3 & 63, (header & 7) - 1, data, stored_bytes, hidden)


def _split_at_start_codes(chunks: Iterable[bytes]) -> Iterator[Nal]:
    """Annex B. One zero before a start code belongs to the next unit, any more to the last."""
    buffer = bytearray()
    body = None  # where the unit that opens the buffer starts, after its start code
    for chunk in chunks:
        searched = max(len(buffer) - 2, body or 0)
        buffer += chunk
        while (found := buffer.find(_START_CODE, searched)) >= 0:
            if body is not None:
                end = found - (buffer[found - 1] == 0)
                yield _nal(bytes(buffer[body:end]).rstrip(b"\0"), end)
                del buffer[:end]
                found -= end
            body = searched = found + len(_START_CODE)
        if len(buffer) > _MAX_UNIT_BYTES:
            raise DamageError(f"a NAL unit is longer than {_MAX_UNIT_BYTES >> 20} MiB")
    if body is not None:
        yield _nal(bytes(buffer[body:]).rstrip(b"\0"), len(buffer))


def _split_by_length(data: bytes, field: int, hidden: bool) -> Iterator[Nal]:
    """A sample of ISO/IEC 14496-15: each unit follows its length, in `field` bytes."""
    start = 0
    while start < len(data):
        end = start + field + int.from_bytes(data[start : start + field])
        if end > len(data):
            raise DamageError("a NAL unit ends early")
        yield _nal(data[start + field : end].rstrip(b"\0"), end - start, hidden)
        start = end


def _configuration(record: bytes) -> Iterator[Nal]:
    """The parameter sets in an HEVCDecoderConfigurationRecord."""
    position = 23
    for _ in range(record[22]):
        count = int.from_bytes(record[position + 1 : position + 3])
        position += 3
        for _ in range(count):
            length = 2 + int.from_bytes(record[position : position + 2])
            yield _nal(record[position + 2 : position + length], length)
            position += length


def _demux(path: Path) -> Iterator[Nal]:
    from vqdb.hevc.container import open_hevc  # PyAV is slow to import

    with open_hevc(path) as (record, packets):
        if len(record) < 23 or _is_byte_stream(record):  # as in MPEG-TS
            yield from _split_at_start_codes(data for data, _ in packets)
            return
        yield from _configuration(record)
        for data, hidden in packets:
            yield from _split_by_length(data, (record[21] & 3) + 1, hidden)
