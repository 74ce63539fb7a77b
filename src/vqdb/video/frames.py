"""Frames, and clips as streams of them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vqdb.video.format import VideoFormat

Plane = NDArray[np.unsignedinteger[Any]]


class Frame(NamedTuple):
    """Code values as C-contiguous, writable arrays: uint8 at 8 bits, else uint16.

    A reader never reuses a frame's memory, so a frame may be kept. Nobody changes one in place.
    """

    y: Plane
    cb: Plane
    cr: Plane


@dataclass(frozen=True)
class Video:
    """A clip that can be read, one frame at a time, any number of times."""

    name: str
    """What messages call it, usually its path."""
    format: VideoFormat
    length: int
    """Frames to expect. For a compressed file it is mostly the count of packets, which a decoder
    may contradict (after a splice, say), so count for yourself where it matters."""
    read: Callable[[], Iterator[Frame]]

    def __iter__(self) -> Iterator[Frame]:
        return self.read()

    def window(self, start: int, stop: int | None = None) -> "Video":
        """Frames `start` up to, but not including, `stop`."""
        length = len(range(self.length)[start:stop])
        return replace(self, length=length, read=lambda: islice(self, start, stop))


def from_frames(frames: Sequence[Frame], format: VideoFormat, name: str = "frames") -> Video:
    """A clip held in memory."""
    return Video(name, format, len(frames), lambda: iter(frames))


def from_luma(luma: Sequence[Plane] | Plane, format: VideoFormat, name: str = "frames") -> Video:
    """A grey clip from luma planes held in memory."""
    grey = np.full(format.plane_shapes[1], 1 << (format.bit_depth - 1), format.dtype)
    planes = [np.require(plane, format.dtype, ["C", "W"]) for plane in luma]
    return from_frames([Frame(plane, grey, grey) for plane in planes], format, name)


def unpack(samples: Plane, format: VideoFormat) -> Frame:
    """View one frame's samples, in file order, as its planes."""
    (rows, columns), chroma, _ = format.plane_shapes
    cb, cr = samples[rows * columns :].reshape(2, *chroma)
    return Frame(samples[: rows * columns].reshape(rows, columns), cb, cr)
