"""New headers around old slice data, for tools that no encoder at hand uses.

Slice data does not say which pictures its reference indices stand for. With other reference lists
it is still valid, and only decodes to other pictures.
"""

import re

from vqdb.hevc.bits import Bits
from vqdb.hevc.nal import IDR, SLICES, NalType, read_nals
from vqdb.hevc.parameters import read_pps, read_sps
from vqdb.hevc.pictures import coded_pictures

PLAIN_X265 = "wpp=0:sao=0:weightp=0:keyint=100:scenecut=0"
"""The options that make a stream which `with_long_term` understands."""


def u(value, count=1):
    return f"{value:0{count}b}" if count else ""


def ue(value):
    return u(value + 1, 2 * (value + 1).bit_length() - 1)


def se(value):
    return ue(2 * value - 1 if value > 0 else -2 * value)


def to_bits(data):
    return u(int.from_bytes(data), 8 * len(data))


def to_bytes(bits):
    """With a stop bit and padding."""
    bits += "1" + "0" * (-(len(bits) + 1) % 8)
    return int(bits, 2).to_bytes(len(bits) // 8)


def stored(nal, payload=None):
    """A unit as a byte stream has it, perhaps with another payload."""
    if payload is None:
        return b"\0\0\0\1" + nal.data
    return b"\0\0\0\1" + nal.data[:2] + re.sub(b"\0\0(?=[\0-\3]|\\Z)", b"\0\0\3", payload)


def splice(nal, reader, back, new):
    """Replace the bit that lies `back` bits before the point where `reader` stops."""
    bits = Bits(nal.payload())
    reader(bits)
    old, at = to_bits(bits.data).rstrip("0")[:-1], bits.position - back
    return to_bytes(old[:at] + new + old[at + 1 :])


def with_long_term(source, path, random):
    """Turn every other picture into a long-term reference as it ages, and shuffle the lists."""
    pictures = list(coded_pictures(source))
    indices = {coded.picture.poc: coded.picture.decoding_index for coded in pictures}
    poc_bits, remaining = pictures[0].picture.sps.poc_bits, iter(pictures)
    with path.open("wb") as file:
        for nal in read_nals(source):
            payload = None
            if nal.type == NalType.SPS:  # with two candidates, of which POC 0 is the second
                candidates = u(99, poc_bits) + "1" + u(0, poc_bits) + "1"
                payload = splice(nal, read_sps, 2, "1" + ue(2) + candidates)
            elif nal.type == NalType.PPS:
                payload = splice(nal, read_pps, 3, "1")
            elif nal.type in SLICES:
                picture, (content,), _ = next(remaining)
                if nal.type not in IDR:
                    payload = to_bytes(_header(picture, indices, random)) + content.data
            file.write(stored(nal, payload))
    return path


def _header(picture, indices, random):
    (segment,), poc_bits = picture.segments, picture.sps.poc_bits
    prediction, two_lists = segment.prediction, segment.type == "B"
    pocs = [picture.poc + reference.delta for reference in segment.short_term]
    old = [
        poc for poc in pocs if indices[poc] % 2 == 0 and indices[poc] < picture.decoding_index - 1
    ]
    bits = "1" + ue(0) + ue("BP".index(segment.type)) + u(segment.poc_lsb, poc_bits) + "0"

    earlier = sorted(picture.poc - poc for poc in pocs if poc < picture.poc and poc not in old)
    later = sorted(poc - picture.poc for poc in pocs if poc > picture.poc and poc not in old)
    bits += ue(len(earlier)) + ue(len(later))
    for distances in (earlier, later):
        bits += "".join(
            ue(b - a - 1) + "1" for a, b in zip([0, *distances], distances, strict=False)
        )
    bits += ue(0 in old) + ue(len(old) - (0 in old))
    for poc in sorted(old):
        bits += u(poc, poc_bits) + "1" if poc else "1"
        bits += random.choice(["0", "1" + ue(0)])  # with or without the high bits

    lengths = prediction.list_lengths[: 1 + two_lists]
    bits += "11" + "".join(ue(length - 1) for length in lengths)  # temporal vectors are on
    for length in lengths if len(pocs) > 1 else ():
        entries = random.integers(len(pocs), size=length)
        bits += "1" + "".join(u(entry, (len(pocs) - 1).bit_length()) for entry in entries)
    which = random.integers(len(lengths))
    bits += u(prediction.zero_mvd_l1) + u(1 - which) if two_lists else ""
    bits += ue(int(random.integers(lengths[which]))) if lengths[which] > 1 else ""
    bits += ue(5 - prediction.merge_candidates) + se(segment.qp - picture.pps.initial_qp)
    return bits + "1"  # filtering across slices
