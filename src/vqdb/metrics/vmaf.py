"""VMAF (Li et al. 2016), by libvmaf inside ffmpeg, with the model vmaf_v0.6.1 at every size.

ffmpeg reads one raw stream, in which each reference frame is followed by its test frame, and deals
them out by their number. With a single pipe, neither side can wait for the other for ever. If this
process dies, ffmpeg sees the end of its input and stops.
"""

import csv
import fcntl
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, Self

import ffmpeg

from vqdb.core.errors import ToolError
from vqdb.metrics.base import Scores, mean_pooled
from vqdb.video.ffmpeg import ffmpeg_path
from vqdb.video.format import VideoFormat, pix_fmt_of
from vqdb.video.frames import Frame

MODEL = "vmaf_v0.6.1"
_PIPE_BYTES = 1 << 20


class Vmaf:
    """A scorer with one ffmpeg for each test clip, which run inside its `with` block."""

    def __init__(self, format: VideoFormat, tests: int, threads: int) -> None:
        self._command = _command(format, threads // tests)
        self._tests = tests
        # The model reads luma alone, but the filter takes no format without chroma planes.
        samples = 2 * ((format.height + 1) // 2) * ((format.width + 1) // 2)
        self._chroma = bytes(samples * (1 if format.bit_depth == 8 else 2))

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            self._runs = [stack.enter_context(_running(self._command)) for _ in range(self._tests)]
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *error: object) -> None:
        self._stack.close()

    def add(self, reference: Frame, tests: Sequence[Frame]) -> None:
        for run, test in zip(self._runs, tests, strict=True):
            run.send(reference.y.data, self._chroma, test.y.data, self._chroma)

    def finish(self) -> list[Scores]:
        return [mean_pooled({"vmaf": run.values()}) for run in self._runs]


scorer = Vmaf


class _Run:
    """One ffmpeg, with its output and its messages going to files."""

    def __init__(self, command: Sequence[str], table: IO[bytes], messages: IO[bytes]) -> None:
        self._program, self._table, self._messages = command[0], table, messages
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=table, stderr=messages
        )
        assert self._process.stdin
        self._pipe = self._process.stdin
        self._sent = 0
        with suppress(AttributeError, OSError):  # Linux only, and just for speed
            fcntl.fcntl(self._pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)

    def send(self, *planes: memoryview | bytes) -> None:
        try:
            self._pipe.writelines(planes)
        except BrokenPipeError:
            raise self._failure(f"stopped at frame {self._sent}") from None
        self._sent += 1

    def values(self) -> list[float]:
        with suppress(BrokenPipeError):
            self._pipe.close()
        if self._process.wait():
            raise self._failure("failed")
        try:
            values = [float(row["vmaf"]) for row in csv.DictReader(_lines(self._table))]
        except (KeyError, TypeError, ValueError, csv.Error):
            raise self._failure("wrote something other than scores") from None
        if len(values) != self._sent:
            raise self._failure(f"scored {len(values)} of {self._sent} frames")
        return values

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(BrokenPipeError):
            self._pipe.close()

    def _failure(self, what: str) -> ToolError:
        self.stop()
        said = " ".join(_lines(self._messages)[:2]) or f"exit code {self._process.returncode}"
        return ToolError(
            f"{self._program} {what} while measuring VMAF ({said}). It needs libvmaf and enough "
            "memory: name another as `ffmpeg` in the config or in VQDB_FFMPEG, or leave out vmaf."
        )


@contextmanager
def _running(command: Sequence[str]) -> Iterator[_Run]:
    with tempfile.TemporaryFile() as table, tempfile.TemporaryFile() as messages:
        run = _Run(command, table, messages)
        try:
            yield run
        finally:
            run.stop()


def _command(format: VideoFormat, threads: int) -> list[str]:
    both = ffmpeg.input(
        "pipe:0",
        format="rawvideo",
        pixel_format=pix_fmt_of("420", format.bit_depth),
        video_size=(format.width, format.height),
        probesize=32,
        threads=1,
    ).filter_multi_output("select", expr="1+mod(n,2)", outputs=2)
    reference, test = both[0].setpts("N"), both[1].setpts("N")
    scored = ffmpeg.filter(
        [test, reference],
        "libvmaf",
        model=f"version={MODEL}",
        n_threads=threads if threads > 1 else 0,
        log_fmt="csv",
        log_path="/dev/stdout",
    )
    quiet = ("-nostdin", "-v", "error", "-filter_complex_threads", "1")
    return list(scored.output("-", format="null").global_args(*quiet).compile(ffmpeg_path()))


def _lines(file: IO[bytes]) -> list[str]:
    file.seek(0)
    return file.read().decode(errors="replace").splitlines()
