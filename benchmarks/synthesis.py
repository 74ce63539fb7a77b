"""HEVC-SYNTH at three thresholds, with storing the results, beside the encode that it builds on."""

import sys
import tempfile
from collections.abc import Iterator

from benchmarks.harness import CPU, FFMPEG, Bench, Command, Row, best, per_frame, x265

PROGRAM = """
import sys
from pathlib import Path
from vqdb.synthesis.settings import SynthesisSettings
from vqdb.synthesis.write import write_synthesis
from vqdb.video.reader import open_video

reference, decoded, folder = map(Path, sys.argv[1:4])
clips = (open_video(path).window(0, int(sys.argv[4])) for path in (reference, decoded))
outputs = {float(threshold): folder / f"{threshold}.mkv" for threshold in sys.argv[5:]}
write_synthesis(*clips, outputs, folder / "regions.png", SynthesisSettings())
"""


def run(bench: Bench) -> Iterator[Row]:
    def encode(frames: int) -> Command:
        return (*FFMPEG, "-i", bench.reference(), "-vframes", frames, *x265(), "-f", "null", "-")

    with tempfile.TemporaryDirectory() as folder:

        def ours(frames: int, thresholds: tuple[int, ...] = (1, 4, 10)) -> Command:
            files = bench.reference(), bench.test(), folder
            return (sys.executable, "-c", PROGRAM, *files, frames, *thresholds)

        short = best(ours(5), runs=2)
        three = per_frame(ours, 5, 45, runs=1)
        one = per_frame(lambda frames: ours(frames, (4,)), 5, 13, runs=1)
    theirs = per_frame(encode, 5, 25, runs=1)
    yield Row("HEVC-SYNTH, three thresholds", CPU, three.cpu, "x265 medium", theirs.cpu)
    yield Row("HEVC-SYNTH, three thresholds", CPU, three.cpu, "each by itself", 3 * one.cpu)
    yield Row("HEVC-SYNTH, 45 frames", "peak MB", three.peak_mb, "5 frames", short.peak_mb)
