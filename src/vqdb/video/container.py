"""Anything else that ffmpeg's libraries read, through PyAV."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from itertools import chain, pairwise
from pathlib import Path
from typing import Any

import av
from av.container import InputContainer

from vqdb.core.errors import VqdbError, suggest
from vqdb.video.filters import Filter, scale, through, to_frame
from vqdb.video.format import VideoFormat, parse_fps, parse_size, pix_fmt_of
from vqdb.video.frames import Frame
from vqdb.video.info import Hints, Info
from vqdb.video.raw import whole_frames

# Code points of ITU-T H.273, and ffmpeg's for range and field order.
_MATRICES = {1: "bt709", 5: "bt601", 6: "bt601", 9: "bt2020", 10: "bt2020"}
_HDR = {16: "PQ", 18: "HLG"}
_FULL_RANGE = 2
_BOTTOM_FIRST = (3, 5)
_TURNS: dict[int, list[Filter]] = {
    0: [],
    90: [("transpose", "cclock")],
    180: [("hflip", ""), ("vflip", "")],
    270: [("transpose", "clock")],
}


def probe_container(path: Path, raw: Hints | None) -> Info:
    """Decode the first picture, and count and check the packets."""
    with _opened(path, raw) as (container, stream):
        first = next(container.decode(stream), None)
        if first is None:
            raise VqdbError("no picture in it can be decoded. Copy the file again.")
        bottom_first = getattr(stream.codec_context, "field_order", 0) in _BOTTOM_FIRST
    with _opened(path, raw) as (container, stream):
        count, times = _scan(container, stream)
        steps = [later - earlier for earlier, later in pairwise(sorted(times))]
        usual = sorted(steps)[len(steps) // 2] if steps else 0
        variable = usual > 0 and any(abs(step - usual) > usual / 4 for step in steps)
        fps = len(steps) / sum(steps) if variable else stream.guessed_rate or stream.average_rate
        rate_known = raw.fps is not None if raw else bool(times or stream.codec_context.framerate)
        aspect = float(stream.sample_aspect_ratio or 1)
    rotation = round(first.rotation / 90) * 90 % 360
    return Info(
        _planar_format(first, _usual_rate(Fraction(fps or 25)), rotation),
        count,
        rotation=rotation,
        field_order=("bff" if bottom_first else "tff") if first.interlaced_frame else None,
        pixel_aspect=1 / aspect if rotation % 180 else aspect,
        hdr=_HDR.get(first.color_trc),
        variable_rate=variable,
        rate_known=rate_known,
    )


def read_container(path: Path, raw: Hints | None, info: Info, threads: int) -> Iterator[Frame]:
    """Every decoded picture once, upright and planar. Timestamps play no part."""
    with _opened(path, raw) as (container, stream):
        stream.codec_context.thread_count = threads
        stream.thread_type = "AUTO"
        pictures = _checked(container.decode(stream))
        first = next(pictures)
        pictures = chain([first], pictures)
        filters = _TURNS[info.rotation]
        if first.format.name.replace("yuvj", "yuv") != info.format.pix_fmt:
            stored = _planar_format(first, info.format.fps, info.rotation, upright=False)
            more = ":out_color_matrix=bt709" if _is_rgb(first.format) else ""
            filters = scale(stored, stored.full_range or bool(more), more) + filters
        for picture in through(pictures, filters) if filters else pictures:
            yield to_frame(picture, info.format)


@contextmanager
def _opened(path: Path, raw: Hints | None) -> Iterator[tuple[InputContainer, av.VideoStream]]:
    # Only local files: a playlist must not reach out to the network.
    options: dict[str, Any] = {"protocol_whitelist": "file"}
    if raw:
        _check_raw(path, raw)
        options["video_size"] = "{}x{}".format(*parse_size(str(raw.size)))
        options |= {"pixel_format": raw.pix_fmt, "framerate": str(parse_fps(raw.fps or 25))}
    try:
        with av.open(
            f"file:{path}",
            "r",
            format="rawvideo" if raw else None,
            container_options=options,
            metadata_errors="replace",
        ) as container:
            still = av.stream.Disposition.attached_pic
            streams = [s for s in container.streams.video if not s.disposition & still]
            if not streams or streams[0].codec_context is None:
                raise VqdbError("it holds no video that can be decoded. Leave it out.")
            streams[0].codec_context.options = {"err_detect": "crccheck+explode"}
            streams[0].codec_context.thread_count = 1
            yield container, streams[0]
    except av.FFmpegError as error:
        raise VqdbError(
            f"cannot be decoded ({error.strerror}). If it is truncated or damaged, copy it again."
        ) from None


def _check_raw(path: Path, raw: Hints) -> None:
    try:
        layout = av.VideoFormat(str(raw.pix_fmt))
    except ValueError:
        hint = suggest(str(raw.pix_fmt), ["yuv420p", "yuv420p10le", "uyvy422", "rgb24"])
        raise VqdbError(f"'{raw.pix_fmt}' is no pixel format. {hint}") from None
    width, height = parse_size(str(raw.size))
    whole_frames(path, width * height * layout.padded_bits_per_pixel // 8, raw)


def _scan(container: InputContainer, stream: av.VideoStream) -> tuple[int, list[Fraction]]:
    """The number of pictures and their times; an error if the file is shorter than it says."""
    stored, shown, times, end = 0, 0, [], 0.0
    for packet in container.demux():
        if packet.pts is not None and packet.time_base:
            end = max(end, float((packet.pts + (packet.duration or 0)) * packet.time_base))
        if packet.stream_index != stream.index or not packet.size:
            continue
        if packet.is_corrupt:
            raise VqdbError(f"truncated or damaged at frame {stored}. Copy the file again.")
        stored += 1
        if not packet.is_discard:
            shown += 1
            if packet.pts is not None and packet.time_base:
                times.append(packet.pts * packet.time_base)
    promised = (container.duration or 0) / av.time_base
    frame = 1 / float(stream.guessed_rate or 25)
    if container.format.name.startswith(("mov", "matroska")) and end < promised - 2 * frame - 0.05:
        raise VqdbError(
            f"truncated: it ends at {end:.2f} s of {promised:.2f} s. Copy the file again."
        )
    if container.format.name == "avi" and end < (stream.frames - 2) * float(stream.time_base or 0):
        raise VqdbError(f"truncated: {stored} of {stream.frames} frames. Copy the file again.")
    return shown, times


def _usual_rate(fps: Fraction) -> Fraction:
    """Matroska keeps a frame's length in nanoseconds, so 60000/1001 comes back as 19001/317."""
    ntsc = Fraction(round(fps) * 1000, 1001)
    return parse_fps(ntsc if abs(fps - ntsc) < fps / 100_000 else fps.limit_denominator(10_000))


def _checked(pictures: Iterator[av.VideoFrame]) -> Iterator[av.VideoFrame]:
    layout = None
    for index, picture in enumerate(pictures):
        if picture.is_corrupt:
            raise VqdbError(f"frame {index} is truncated or damaged. Copy the file again.")
        now = f"{picture.width}x{picture.height} {picture.format.name}"
        if now != (layout := layout or now):
            raise VqdbError(f"it changes from {layout} to {now} at frame {index}. Split it there.")
        yield picture
    if layout is None:
        raise VqdbError("no picture in it can be decoded. Copy the file again.")


def _is_rgb(layout: av.VideoFormat) -> bool:
    return layout.is_rgb or layout.has_palette


def _planar_format(
    picture: av.VideoFrame, fps: Fraction, rotation: int, upright: bool = True
) -> VideoFormat:
    """The planar format that holds a picture with least loss. RGB becomes limited-range BT.709."""
    layout = picture.format
    bits = max(component.bits for component in layout.components)
    rgb, grey = _is_rgb(layout), len(layout.components) < 3
    narrow, short = layout.chroma_width(4) < 4, layout.chroma_height(4) < 4
    if rgb:
        chroma = "444"
    elif grey or (narrow and short):
        chroma = "420"
    else:  # 4:2:2 on its side has no name
        chroma = "422" if narrow and not rotation % 180 else "444"
    size = (picture.width, picture.height)
    width, height = reversed(size) if upright and rotation % 180 else size
    full = picture.color_range == _FULL_RANGE or layout.name.startswith("yuvj")
    return VideoFormat(
        width,
        height,
        fps,
        pix_fmt_of(chroma, 8 if bits <= 8 else 10 if bits <= 10 else 12),
        full_range=not rgb and (full or (grey and not picture.color_range)),
        matrix_tag="bt709" if rgb else _MATRICES.get(picture.colorspace),
    )
