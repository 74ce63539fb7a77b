"""Content features beside siti-tools (`VQDB_SITI_TOOLS` names its command) and ffmpeg's `siti`."""

from collections.abc import Callable, Iterator

from benchmarks.harness import (
    AVX2_ONLY,
    CPU,
    FFMPEG,
    VQDB,
    Bench,
    Command,
    Row,
    best,
    peer,
    per_frame,
)
from vqdb.features.registry import REGISTRY


def run(bench: Bench) -> Iterator[Row]:
    def ours(
        *options: object, threads: int = 1, size: str = "1920x1080"
    ) -> Callable[[int], Command]:
        command = (*VQDB, "features", "--threads", threads, *options)
        return lambda frames: (*command, bench.reference(frames, size))

    # So little work per frame needs a long clip to stand out from the noise of start-up.
    si_ti = ours("--features", "si_p910,ti")
    theirs = None
    if siti_tools := peer("VQDB_SITI_TOOLS"):
        classic = (siti_tools, "--legacy", "--color-range", "full", "--quiet")
        theirs = per_frame(lambda frames: (*classic, bench.reference(frames)), runs=1).cpu
    for label, env in (("", None), (", AVX2 only", AVX2_ONLY)):
        used = per_frame(si_ti, many=480, env=env)
        yield Row(f"P.910 SI and TI{label}", CPU, used.cpu, "siti-tools", theirs)

    siti = ("-threads", 1, "-filter_threads", 1, "-vf", "siti", "-f", "null", "-")
    theirs = per_frame(lambda frames: (*FFMPEG, "-i", bench.reference(frames), *siti), runs=1).cpu
    one = per_frame(ours())
    yield Row("All six features", CPU, one.cpu, "ffmpeg siti", theirs)
    narrow = per_frame(ours(), env=AVX2_ONLY)
    yield Row("All six features, AVX2 only", CPU, narrow.cpu, "ffmpeg siti", theirs)
    everything = per_frame(ours("--features", ",".join(REGISTRY)))
    yield Row("The same with descriptors and cuts", CPU, everything.cpu, "ffmpeg siti", theirs)
    two = per_frame(ours(threads=2))
    yield Row("All six features, two threads", "wall ms per frame", two.wall, "one", one.wall)
    yield Row("Features, one tiny frame", "CPU s", best(ours(size="64x64")(1)).cpu)

    long = best(ours()(480), runs=1)
    yield Row("Features, 480 frames", "peak MB", long.peak_mb, "48 frames", one.peak_mb)
    large = per_frame(ours(size="3840x2160"), few=5, many=15, runs=2)
    yield Row("Features at 2160p", CPU, large.cpu, "4 x 1080p", 4 * one.cpu)
    yield Row("Features at 2160p", "peak MB", large.peak_mb)
