"""Made-up scenes whose regions are known, and an encoder for them."""

from dataclasses import replace

import numpy as np

from tests.support import ffmpeg, pan, save
from vqdb.video.frames import Frame, from_frames
from vqdb.video.reader import open_video


def three_bands(frames=9, **format):
    """From the left, 128 pixels each: flat, a pan over still texture, and an ever new texture."""
    clip = pan(384, 128, frames, (2, 1), grain=1, **format)
    result = []
    for t, frame in enumerate(clip):
        new = next(iter(pan(384, 128, 1, seed=1 + t, grain=0.2, **format)))
        for plane, other in zip(frame, new, strict=True):
            third = plane.shape[1] // 3
            plane[:, :third] = 60 << (clip.format.bit_depth - 8)
            plane[:, 2 * third :] = other[:, 2 * third :]
        result.append(frame)
    return from_frames(result, clip.format, "bands")


def encoded(clip, folder, qp=37):
    """The clip after x265 at GOP 4."""
    options = f"qp={qp}:ipratio=1:pbratio=1:bframes=3:b-adapt=0:scenecut=0:log-level=error"
    stream, source = folder / f"{qp}.hevc", save(clip, folder / "source.y4m")
    ffmpeg("-i", source, "-c:v", "libx265", "-x265-params", f"{options}:pools=1", stream)
    return from_frames(list(open_video(stream)), clip.format, "decoded")


def quantised(clip, step=8):
    """A stand-in for an encode, at any size."""
    frames = [Frame(*(plane // step * step for plane in frame)) for frame in clip]
    return replace(from_frames(frames, clip.format), name="decoded")


def same(first, second):
    return all(map(np.array_equal, first, second))
