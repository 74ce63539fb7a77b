"""The arithmetic decoder (H.265 9.3.4.3), and the binarisations that several elements share.

`s.offset` is the standard's `ivlOffset` followed by `s.ahead` bits that are fetched but not yet
read, so reading a bit only lowers `s.ahead`. The data comes as 32-bit words, of which the last is
zero and repeats for ever: a damaged slice cannot lead outside it.
"""

import numpy as np
from numpy.typing import NDArray

from vqdb.hevc.bits import DamageError
from vqdb.hevc.compiled import Record, inlined, routine

Words = NDArray[np.uint32]

PARTS_OF_A_BIT = 1024
"""The unit of `s.bits`."""

_MOST_AT_ONCE = 16

_LPS_RANGES = """
    128 176 208 240  128 167 197 227  128 158 187 216  123 150 178 205  116 142 169 195
    111 135 160 185  105 128 152 175  100 122 144 166   95 116 137 158   90 110 130 150
     85 104 123 142   81  99 117 135   77  94 111 128   73  89 105 122   69  85 100 116
     66  80  95 110   62  76  90 104   59  72  86  99   56  69  81  94   53  65  77  89
     51  62  73  85   48  59  69  80   46  56  66  76   43  53  63  72   41  50  59  69
     39  48  56  65   37  45  54  62   35  43  51  59   33  41  48  56   32  39  46  53
     30  37  43  50   29  35  41  48   27  33  39  45   26  31  37  43   24  30  35  41
     23  28  33  39   22  27  32  37   21  26  30  35   20  24  29  33   19  23  27  31
     18  22  26  30   17  21  25  28   16  20  23  27   15  19  22  25   14  18  21  24
     14  17  20  23   13  16  19  22   12  15  18  21   12  14  17  20   11  14  16  19
     11  13  15  18   10  12  15  17   10  12  14  16    9  11  13  15    9  11  12  14
      8  10  12  14    8   9  11  13    7   9  11  12    7   9  10  12    7   8  10  11
      6   8   9  11    6   7   9  10    6   7   8   9    2   2   2   2
"""
_AFTER_LPS = """
     0  0  1  2  2  4  4  5  6  7  8  9  9 11 11 12 13 13 15 15 16 16 18 18 19 19 21 21 22 22 23 24
    24 25 26 26 27 27 28 29 29 30 30 30 31 32 32 33 33 33 34 34 35 35 35 36 36 36 37 37 37 38 38 63
"""

# Both tables are indexed by a context's value, 2 * pStateIdx + valMps.
_LPS_RANGE = np.array(_LPS_RANGES.split(), np.int16).reshape(64, 4).repeat(2, axis=0)
_NEXT = np.array(
    [
        (2 * min(state + 1, 62) + mps, 2 * int(after) + (mps if state else 1 - mps))
        for state, after in enumerate(_AFTER_LPS.split())
        for mps in (0, 1)
    ],
    np.int8,
)
_RENORMALISATION = np.array([9 - size.bit_length() for size in range(512)], np.int8)
_LOG2 = np.rint(PARTS_OF_A_BIT * np.log2(np.arange(512).clip(1))).astype(np.int16)


def to_words(data: bytes) -> Words:
    """Slice data as the decoder takes it."""
    return np.frombuffer(data + bytes(8 - len(data) % 4), ">u4").astype(np.uint32)


@inlined
def _word(words: Words, index: int) -> int:
    word: int = words[min(index, len(words) - 1)]
    return word


@inlined
def _refill(s: Record, words: Words) -> None:
    if s.ahead < _MOST_AT_ONCE:
        s.offset = s.offset << 32 | _word(words, s.next_word)
        s.next_word += 1
        s.ahead += 32


@inlined
def position(s: Record) -> int:
    """The number of bits read."""
    bits: int = 32 * s.next_word - s.ahead
    return bits


@inlined
def _spent(s: Record) -> int:
    """Bins cost fractions of a bit: what is not yet read shows in the narrowing of the range."""
    parts: int = PARTS_OF_A_BIT * position(s) - _LOG2[s.range & 511]
    return parts


@inlined
def charge(s: Record, kind: int) -> None:
    """Count the cost of the bins since the last charge as one kind."""
    spent = _spent(s)
    s.bits[kind] += spent - s.charged
    s.charged = spent


@routine
def start(s: Record, words: Words, byte: int) -> None:
    """Start decoding at a byte (9.3.2.5)."""
    fetched = 32 - 8 * (byte & 3)
    s.offset = _word(words, byte >> 2) & ((1 << fetched) - 1)
    s.next_word = (byte >> 2) + 1
    s.range = 510
    s.ahead = fetched - 9
    _refill(s, words)
    s.charged = _spent(s)
    if s.offset >> s.ahead >= s.range:
        raise DamageError("its arithmetic code starts with a forbidden value")


@routine
def finish(s: Record, words: Words) -> int:
    """Check the padding that follows a terminating bin, and return the next byte's place."""
    last = position(s) - 1
    byte = _word(words, last >> 5) >> (24 - (last & 24))
    if (byte << (last & 7)) & 0xFF != 0x80:
        raise DamageError("its arithmetic code does not end where it should")
    return (last >> 3) + 1


@inlined
def decision(s: Record, words: Words, context: int) -> int:
    """A bin with a context. Which way it goes cannot be foreseen, so there is no branch.

    The masks on the indices spare the code that Numba adds for negative ones.
    """
    state = s.contexts[context & 255] & 127
    lps_range = _LPS_RANGE[state, s.range >> 6 & 3]
    mps_range = s.range - lps_range
    threshold = mps_range << s.ahead
    is_lps = (threshold - 1 - s.offset) >> 63  # all ones, or zero
    size = mps_range ^ ((mps_range ^ lps_range) & is_lps)
    shift = _RENORMALISATION[size & 511]
    s.contexts[context & 255] = _NEXT[state, is_lps & 1]
    s.offset -= threshold & is_lps
    s.range = size << shift
    s.ahead -= shift
    _refill(s, words)
    value: int = (state ^ is_lps) & 1
    return value


@inlined
def bypass(s: Record, words: Words) -> int:
    """A bin whose two values are equally likely."""
    s.ahead -= 1
    threshold = s.range << s.ahead
    is_one: int = (threshold - 1 - s.offset) >> 63
    s.offset -= threshold & is_one
    _refill(s, words)
    return is_one & 1


@inlined
def bypass_bits(s: Record, words: Words, count: int) -> int:
    """Up to 16 bypass bins as a number. Decoding them one by one is long division."""
    s.ahead -= count
    step = s.range << s.ahead
    value: int = s.offset // step
    s.offset -= value * step
    _refill(s, words)
    return value


@routine
def terminates(s: Record, words: Words) -> bool:
    """The bin that ends a slice segment or a substream, or comes before PCM samples."""
    s.range -= 2
    if s.offset >= s.range << s.ahead:
        return True
    if s.range < 256:
        s.range <<= 1
        s.ahead -= 1
        _refill(s, words)
    return False


@inlined
def unary(s: Record, words: Words, most: int) -> int:
    """Bypass ones up to a zero, or up to `most` of them."""
    value = 0
    while value < most and bypass(s, words):
        value += 1
    return value


@routine
def exp_golomb(s: Record, words: Words, order: int) -> int:
    """EGk in bypass bins (9.3.3.5). No element of a valid stream needs more than 16 bits."""
    length = order + unary(s, words, _MOST_AT_ONCE + 1)
    if length > _MOST_AT_ONCE:
        raise DamageError("a value in its slice data is too large")
    return (1 << length) - (1 << order) + bypass_bits(s, words, length)
