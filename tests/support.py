"""Made-up clips, and ways to call vqdb and ffmpeg."""

import contextlib
import io
import os
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

from vqdb.cli.app import main
from vqdb.video.ffmpeg import ffmpeg_path
from vqdb.video.format import VideoFormat
from vqdb.video.frames import Frame, from_frames
from vqdb.video.y4m import write_y4m


class Result(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def table(self):
        assert self.code == 0, self.err
        return pd.read_csv(io.StringIO(self.out))


def vqdb(*arguments):
    """Run the command line in this process. What would be a traceback is raised."""
    out, err, code = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True), io.StringIO(), 0
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code or 0
    if isinstance(code, str):
        err.write(code + "\n")
        code = 1
    return Result(code, out.buffer.getvalue().decode(), err.getvalue())


def ffmpeg(*arguments):
    """Run the bundled ffmpeg and return its standard output."""
    command = [ffmpeg_path(), "-nostdin", "-v", "error", "-y", *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def peer(variable):
    """The path that an environment variable gives for another program, or skip the test."""
    if not os.environ.get(variable):
        pytest.skip(f"{variable} is not set")
    return Path(os.environ[variable])


def save(video, path):
    """Write a clip as Y4M."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        write_y4m(video, file)
    return path


def pan(width=64, height=64, frames=8, speed=(1, 0), seed=0, grain=3, **format):
    """A camera that moves `speed` pixels (right, down) a frame over a coloured random texture."""
    format = VideoFormat(width, height, **format)
    margin = frames * max(map(abs, speed))
    shape = (3, height + 2 * margin, width + 2 * margin)
    noise = np.fft.rfft2(np.random.default_rng(seed).normal(size=shape))
    radius = np.hypot(np.fft.fftfreq(shape[1])[:, None], np.fft.rfftfreq(shape[2]))
    scene = np.fft.irfft2(noise / (1 + (radius * grain * 8) ** 2), shape[1:])
    scene = 128 + scene / scene.std() * np.array([35, 12, 12])[:, None, None]
    scene = (scene.clip(16, 235) * (1 << (format.bit_depth - 8))).astype(format.dtype)
    across, down = (1 << shift for shift in format.chroma_shift)

    def frame(t):
        left, top = margin + t * speed[0], margin + t * speed[1]
        y, cb, cr = scene[:, top : top + height, left : left + width]
        return Frame(y.copy(), cb[::down, ::across].copy(), cr[::down, ::across].copy())

    return from_frames([frame(t) for t in range(frames)], format, "pan")


def vector_pair(frames=40):
    """The integer-defined 192x192 reference and distorted clip behind the metrics' test vectors."""

    def tri(n, p):
        return abs(n % (2 * p) - p)

    def picture(x, y, t):
        u = x + t
        noise = (7 * u * u + 13 * y * y + 5 * u * y) % 251 // 6
        return 40 + 3 * tri(u, 20) + 4 * tri(y, 11) + noise + 30 * ((u // 24 + y // 16) % 2)

    y, x = np.mgrid[:192, :192]
    reference, distorted = [], []
    for t in range(frames):
        blurred = sum(picture(x + i, y + j, t) for i in (0, 1) for j in (0, 1)) // 4
        chroma = [100 + 2 * tri(x + t, 25), 110 + 3 * tri(y + t, 13)]
        luma = 8 * (blurred // 8) + (3 * x + 5 * y + 7 * t) % 9
        reference.append(Frame(*np.uint8([picture(x, y, t), *chroma])))
        distorted.append(Frame(*np.uint8([luma, *(16 * (c // 16) + 8 for c in chroma)])))
    format = VideoFormat(192, 192, pix_fmt="yuv444p")
    return from_frames(reference, format, "reference"), from_frames(distorted, format, "distorted")
