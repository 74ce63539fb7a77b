"""Pairing the frames of test clips with their reference's: by index, never by time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from vqdb.core.errors import VqdbError, log, raise_all
from vqdb.video.filters import convert
from vqdb.video.format import pix_fmt_of
from vqdb.video.frames import Frame, Video


def check_pairs(reference: Video, tests: Sequence[Video]) -> None:
    """Refuse, before any work, the test clips that differ in size or in number of frames."""
    problems = [problem for test in tests if (problem := _mismatch(reference, test))]
    raise_all(problems, "some clips do not match their reference")
    for test in tests:
        if test.format.full_range != reference.format.full_range:
            full, limited = (test, reference) if test.format.full_range else (reference, test)
            log.warning(
                f"{full.name} is full range and {limited.name} is not. "
                "Their code values are compared as they are stored."
            )


def in_step(reference: Video, tests: Sequence[Video]) -> Iterator[tuple[Frame, list[Frame]]]:
    """Each frame of the reference with that frame of each test clip, in its chroma format."""
    clips = [reference, *(_with_chroma(test, reference.format.chroma) for test in tests)]
    steps = zip_longest(*clips)
    for index, frames in enumerate(steps):
        if any(frame is None for frame in frames):
            counts = [index + (frame is not None) for frame in frames]
            for later in steps:
                counts = [n + (frame is not None) for n, frame in zip(counts, later, strict=True)]
            odd = next(i for i, count in enumerate(counts) if count != counts[0])
            raise VqdbError(_unequal(reference, counts[0], clips[odd], counts[odd]))
        yield frames[0], list(frames[1:])


def deepened(frame: Frame, bits: int) -> Frame:
    """A frame at a greater bit depth, by a shift as in HM, which loses nothing."""
    return Frame(*(np.left_shift(p, bits, dtype=np.uint16) for p in frame)) if bits else frame


def _with_chroma(video: Video, chroma: str) -> Video:
    return convert(video, replace(video.format, pix_fmt=pix_fmt_of(chroma, video.format.bit_depth)))


def _mismatch(reference: Video, test: Video) -> str | None:
    if test.format.size != reference.format.size:
        return (
            f"{test.name} is {test.format.size}, but its reference {reference.name} is "
            f"{reference.format.size}. Scale one of them to the size of the other."
        )
    if test.length == reference.length:
        return None
    # A compressed clip's length is its number of packets, so only decoding settles it.
    expected, found = (sum(1 for _ in clip) for clip in (reference, test))
    return _unequal(reference, expected, test, found) if found != expected else None


def _unequal(reference: Video, expected: int, test: Video, found: int) -> str:
    return (
        f"{test.name} has {found} frames, but its reference {reference.name} has {expected}. "
        "Frames are paired by index, so cut both to the same frames; "
        "if one is raw, check its size and pix_fmt."
    )
