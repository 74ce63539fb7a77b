"""Pictures as data URIs, so that the page needs no other file."""

import base64
import io
from pathlib import Path
from typing import Any

from PIL import Image

from vqdb.video.frames import Plane

_LARGEST_PNG = 400_000


def lossless(picture: Plane) -> str:
    """For crops, to which the page must add no artefacts of its own."""
    return _encoded(Image.fromarray(picture), "webp", lossless=True, method=1, quality=0)


def reduced(path: Path, side: int) -> str:
    """A photograph that fits into a square."""
    with Image.open(path) as picture:
        picture.thumbnail((side, side))
        return _encoded(picture.convert("RGB"), "jpeg", quality=80)


def of_figure(png: Path) -> str:
    """A figure's file as it is, unless it holds photographs or is as dense as one."""
    if png.stat().st_size <= _LARGEST_PNG:
        return _uri(png.read_bytes(), "png")
    with Image.open(png) as picture:
        return _encoded(picture.convert("RGB"), "jpeg", quality=90, subsampling=0)


def _encoded(picture: Image.Image, format: str, **options: Any) -> str:
    file = io.BytesIO()
    picture.save(file, format, **options)
    return _uri(file.getvalue(), format)


def _uri(content: bytes, format: str) -> str:
    return f"data:image/{format};base64,{base64.b64encode(content).decode()}"
