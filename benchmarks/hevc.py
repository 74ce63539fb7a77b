"""Coding statistics against ffmpeg's decoder on one thread, and their memory as a stream grows."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import FFMPEG, VQDB, Bench, Command, Row, best, usage, x265

PEER = "ffmpeg's decoder, one thread"
FRAMES = 48
REPEATS = 10


def run(bench: Bench) -> Iterator[Row]:
    for name, short in ("QP 32", bench.stream()), ("QP 17", _dense(bench)):
        long = bench.folder / f"{REPEATS}x_{short.name}"
        long.write_bytes(short.read_bytes() * REPEATS)
        ours = [best((*VQDB, "stats", stream), runs=2) for stream in (short, long)]
        theirs = [best(_decode(stream), runs=1) for stream in (short, long)]
        per_frame = [1000 * (b.cpu - a.cpu) / (FRAMES * (REPEATS - 1)) for a, b in (ours, theirs)]
        yield Row(f"stats, 1080p, {name}", "CPU ms per frame", per_frame[0], PEER, per_frame[1])
        for frames, our, their in zip((FRAMES, FRAMES * REPEATS), ours, theirs, strict=True):
            work = f"stats, {frames} frames, {name}"
            yield Row(work, "CPU s with start-up", our.cpu, PEER, their.cpu)
            yield Row(work, "peak MB", our.peak_mb)
    against = best((*VQDB, "stats", bench.stream(), "--reference", bench.reference()), runs=1)
    yield Row(f"stats with a reference, {FRAMES} frames", "CPU s with start-up", against.cpu)


def _decode(stream: Path) -> Command:
    return (*FFMPEG, "-threads", 1, "-i", stream, "-f", "null", "-")


def _dense(bench: Bench) -> Path:
    """A stream of mostly coefficients, where the arithmetic decoder decides the speed."""
    path = bench.folder / "dense_1920x1080.hevc"
    if not path.exists():
        fast = (*x265(17), "-preset", "ultrafast")
        usage((*FFMPEG, "-i", bench.reference(FRAMES), *fast, partial := path.with_stem("partial")))
        partial.rename(path)
    return path
