"""VQM against an encode, ST-MAD and MOVIE against their authors' programs, and their memory.

`VQDB_ST_MAD` names a command that takes REFERENCE.yuv TEST.yuv WIDTH HEIGHT and runs the authors'
`STMAD_index` under Octave on one thread. `VQDB_MOVIE` names the authors' `movie` program. Both are
slow, so they get small pictures and one run.
"""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import FFMPEG, VQDB, Bench, Command, Row, best, peer, per_frame, usage, x265

WIDTH, HEIGHT = 480, 270
SMALL, FULL = f"{WIDTH}x{HEIGHT}", "1920x1080"


def run(bench: Bench) -> Iterator[Row]:
    yield vqm(bench)
    yield st_mad(bench)
    yield movie(bench)
    for metric in ("vqm", "st_mad", "movie"):
        used = usage(measure(bench, metric, FULL, 125))
        yield Row(f"{metric}, 5 s of 1080p at 25 fps", "CPU s", used.cpu)
        yield Row(f"{metric}, 5 s of 1080p at 25 fps", "peak MB", used.peak_mb)


def measure(bench: Bench, metric: str, size: str, frames: int) -> Command:
    clips = bench.reference(frames, size), bench.test(frames, size)
    return [*VQDB, "measure", *clips, "--metrics", metric, "--threads", 1]


def raw_pair(bench: Bench, frames: int) -> tuple[Path, Path]:
    return bench.reference(frames, SMALL, "yuv"), bench.test(frames, SMALL, "yuv")


def vqm(bench: Bench) -> Row:
    def encode(frames: int) -> Command:
        return [*FFMPEG, "-i", bench.reference(frames), *x265(), "-f", "null", "-"]

    ours, theirs = per_frame(partial(measure, bench, "vqm", FULL)), per_frame(encode, runs=1)
    return Row("vqm, 1080p", "CPU ms per frame", ours.cpu, "x265 medium", theirs.cpu)


def st_mad(bench: Bench) -> Row:
    """Whole commands, since slices through time make the cost no multiple of the length."""
    frames = 34
    ours = best(measure(bench, "st_mad", SMALL, frames), runs=2).cpu
    row = Row(f"st_mad, {frames} frames of {SMALL}", "CPU s", ours)
    if not (program := peer("VQDB_ST_MAD")):
        return row
    theirs = usage([program, *raw_pair(bench, frames), WIDTH, HEIGHT]).cpu
    return row._replace(peer="the authors' code under Octave", theirs=theirs)


def movie(bench: Bench) -> Row:
    """One frame in 8 is evaluated, and just one of the first 33."""
    ours = per_frame(partial(measure, bench, "movie", SMALL), few=33, many=65, runs=2).cpu
    row = Row(f"movie, {SMALL}", "CPU s per evaluated frame", 8 * ours / 1000)
    if not (program := peer("VQDB_MOVIE")):
        return row
    with tempfile.TemporaryDirectory() as scratch:
        stems_and_folders = "reference", "test", scratch, scratch
        theirs = usage([program, *raw_pair(bench, 33), *stems_and_folders, WIDTH, HEIGHT]).cpu
    return row._replace(peer="the authors' program", theirs=theirs)
