"""Raw video, whose layout comes from the user or from the file's name."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from vqdb.core.errors import VqdbError
from vqdb.video.format import PIX_FMTS, VideoFormat, parse_fps, parse_size, pix_fmt_of
from vqdb.video.frames import Frame
from vqdb.video.info import Hints, Info
from vqdb.video.y4m import MAGIC, read_planes

RAW_ENDINGS = (".yuv", ".raw", ".rgb")

_SIGNATURES = {
    "a Y4M file": re.escape(MAGIC),
    "an MP4 or QuickTime file": rb"\0\0\0.ftyp",
    "a Matroska file": rb"\x1a\x45\xdf\xa3",
    "an AVI file": rb"RIFF....AVI ",
    "an MPEG transport stream": rb"(?:G[^G]{3}.{184}){5}G",
    "an H.264 or HEVC bitstream": rb"\0\0\0\x01(?:\x40\x01\x0c|\x67[\x42\x4d\x64])",
}


def complete(path: Path, given: Hints) -> Hints:
    """Fill in what the user left out from a name such as `Boxing_1920x1080_30fps_10bit_422.yuv`."""

    def find(pattern: str) -> str | None:
        match = re.search(rf"(?<![a-z0-9]){pattern}(?![a-z0-9])", path.stem.lower())
        return match[1] if match else None

    rate = r"(\d{1,3}(?:\.\d{1,3})?)"
    size = given.size or find(r"(\d{1,5}x\d{1,5})(?:p\d*)?")
    if not size:
        raise VqdbError(
            "a raw file does not say its size. Put it in the name, as in "
            "Boxing_1920x1080_30fps.yuv, or give `size`, `fps` and `pix_fmt`."
        )
    after_size = find(rf"\d+x\d+(?:p|[_@-]){rate}p?")
    fps = find(rf"{rate}_?(?:fps|hz)") or (after_size if after_size not in _CHROMAS else None)
    chroma = find(r"(?:yuvj?|p|i)?(42[02]|444)p?(?:1[026](?:le)?)?") or "420"
    depth = find(r"(8|1[026])_?(?:b|bits?)") or find(r"(?:yuv)?4[24][024]p?(1[026])(?:le)?") or 8
    packed = find(r"(nv12|uyvy422|yuyv422|rgb24|bgr24|gbrp(?:1[02]le)?|yuvj4[24][024]p)")
    usual = "rgb24" if path.suffix.lower() == ".rgb" else pix_fmt_of(chroma, int(depth))
    pix_fmt = (given.pix_fmt or packed or usual).strip().lower()
    full_range = True if pix_fmt.startswith("yuvj") else given.full_range
    return Hints(size, given.fps or fps, pix_fmt.replace("yuvj", "yuv"), full_range)


_CHROMAS = ("420", "422", "444")


def probe_raw(path: Path, hints: Hints) -> Info | None:
    """Check a raw file against its completed hints; None for a layout that needs converting."""
    with path.open("rb") as file:
        head = file.read(1 << 16)
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            raise VqdbError(f"it is {kind}, not raw video. Give it its proper ending.")
    if hints.pix_fmt not in PIX_FMTS:
        return None
    width, height = parse_size(str(hints.size))
    format = VideoFormat(width, height, parse_fps(hints.fps or 25), hints.pix_fmt)
    if format.bit_depth == 8 and _looks_deep(head):
        raise VqdbError(
            "it was to be read as 8-bit, but its samples take two bytes each. "
            "Put 10bit in its name, or give its pix_fmt, such as yuv420p10le."
        )
    frames = whole_frames(path, format.frame_bytes, hints)
    return Info(format, frames, rate_known=hints.fps is not None)


def whole_frames(path: Path, frame_bytes: int, hints: Hints) -> int:
    """The number of frames in a raw file, which must be whole."""
    size = path.stat().st_size
    if size % frame_bytes:
        raise VqdbError(
            f"{size} bytes is not a whole number of {hints.size} {hints.pix_fmt} frames "
            f"({size / frame_bytes:.3f}). Check its size and pix_fmt, or copy the file again."
        )
    return size // frame_bytes


def read_raw(path: Path, info: Info) -> Iterator[Frame]:
    """The frames of a file that `probe_raw` has passed."""
    with path.open("rb") as file:
        for _ in range(info.frames):
            yield read_planes(file, info.format)


def _looks_deep(head: bytes) -> bool:
    """Whether every second byte is as small as the high byte of a 10- or 12-bit sample."""
    low, high = np.frombuffer(head[: len(head) // 2 * 2], np.uint8).reshape(-1, 2).T
    return low.size >= 256 and bool(high.max() < 16 and low.mean() > 48)
