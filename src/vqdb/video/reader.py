"""The one way in for video files, so the same pictures give the same frames in any container."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from vqdb.core.errors import VqdbError, log
from vqdb.video import raw, y4m
from vqdb.video.format import MAX_FRAMES, parse_fps
from vqdb.video.frames import Frame, Video
from vqdb.video.info import Hints, Info


def open_video(path: Path, hints: Hints | None = None, threads: int = 1) -> Video:
    """A file as a clip of upright planar YCbCr frames. `threads` is for the decoder."""
    return open_with_info(path, hints, threads)[0]


def probe(path: Path, hints: Hints | None = None) -> Info:
    """What a file holds. A file that is truncated, or is not what it claims, is an error."""
    return open_with_info(path, hints)[1]


def open_with_info(
    path: Path, hints: Hints | None = None, threads: int = 1, warn_of_fields: bool = True
) -> tuple[Video, Info]:
    """The results of `open_video` and `probe`, for the price of one."""
    hints = hints or Hints()
    with _naming(path):
        if not path.is_file():
            fault = "it is a folder. Name the clips in it." if path.is_dir() else None
            raise VqdbError(fault or "no such file. Check the path.")
        if not path.stat().st_size:
            raise VqdbError("the file is empty. Copy it again, or leave it out.")
        is_raw = path.suffix.lower() in raw.RAW_ENDINGS
        if is_raw:
            hints = raw.complete(path, hints)
            plain = raw.probe_raw(path, hints)
        else:
            with path.open("rb") as file:
                plain = y4m.probe_y4m(path) if file.read(len(y4m.MAGIC)) == y4m.MAGIC else None
        if plain is None:
            from vqdb.video import container  # PyAV is slow to import
        found = plain or container.probe_container(path, hints if is_raw else None)
        if not 0 < found.frames <= MAX_FRAMES:
            raise VqdbError(f"it has {found.frames} frames; a clip may have 1 to {MAX_FRAMES:,}.")
        info = _overridden(found, hints)

    def read() -> Iterator[Frame]:
        if info.field_order and warn_of_fields:
            log.warning(
                f"{path.name} is interlaced. Only a project's sources are deinterlaced; any other "
                "clip is measured with both fields in one picture."
            )
        with _naming(path):
            if plain is None:
                yield from container.read_container(path, hints if is_raw else None, found, threads)
            else:
                yield from raw.read_raw(path, info) if is_raw else y4m.read_y4m(path, info.format)

    return Video(str(path), info.format, info.frames, read), info


def _overridden(info: Info, hints: Hints) -> Info:
    """The user's word on rate and range beats the file's."""
    if hints.fps is not None:
        info = replace(info, format=replace(info.format, fps=parse_fps(hints.fps)), rate_known=True)
    if hints.full_range is not None:
        info = replace(info, format=replace(info.format, full_range=hints.full_range))
    return info


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except VqdbError as error:
        raise VqdbError(f"{path}: {error}") from None
    except OSError as error:
        raise VqdbError(f"{path}: {error.strerror}. Check that it can be read.") from None
