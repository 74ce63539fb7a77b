"""Every metric that vqdb knows. Importing this loads none of their code."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from vqdb.core.errors import VqdbError, raise_all, suggest
from vqdb.video.ffmpeg import ffmpeg_version
from vqdb.video.format import VideoFormat


@dataclass(frozen=True)
class Metric:
    """What is known of a metric without running it."""

    module: str
    """Its code, under `vqdb.metrics`. `base.py` says what such a module provides."""
    columns: tuple[str, ...]
    cpu_seconds: float
    """Rough cost of one frame of one test clip, per megapixel."""
    memory_mb: float
    """Rough memory for one test clip, per megapixel of a frame, with up to two threads."""
    version: int = 1
    """Raised whenever its numbers change."""
    higher_is_better: bool = True
    least_side: int = 1
    least_frames: Callable[[VideoFormat], int] = lambda format: 1
    slow: bool = False
    """A slow metric gets jobs of its own. It scores whole clips, not frames."""
    covers: str | None = None
    """Another metric, whose values this one's module gives at no further cost."""
    tool: Callable[[], str] | None = None
    """Gives the version of the outside program that computes it."""

    def shortfall(self, format: VideoFormat, frames: int) -> str | None:
        """Why a clip is too small or too short, in words that follow the metric's name."""
        if min(format.width, format.height) < self.least_side:
            return f"needs at least {self.least_side} pixels a side, and the clip is {format.size}"
        if frames < (least := self.least_frames(format)):
            return f"needs at least {least} frames, and the clip has {frames}"
        return None

    def identity(self) -> dict[str, int | str]:
        """All that its numbers depend on, apart from the clips."""
        return {"version": self.version, **({"tool": self.tool()} if self.tool else {})}


METRICS: dict[str, Metric] = {
    "psnr": Metric("psnr", ("psnr_y", "psnr_cb", "psnr_cr"), 0.001, 10),
    "ssim": Metric("ssim", ("ssim",), 0.003, 10, least_side=11),
    "ms_ssim": Metric("ms_ssim", ("ms_ssim",), 0.004, 10, least_side=176, covers="ssim"),
    "vifp": Metric("vifp", ("vifp",), 0.007, 10, least_side=41),
    "vmaf": Metric(
        "vmaf", ("vmaf",), 0.03, 160, least_side=33, tool=lambda: f"ffmpeg {ffmpeg_version()}"
    ),
    "psnr_hvs": Metric("psnr_hvs", ("psnr_hvs",), 0.002, 10, least_side=8),
    "psnr_hvsm": Metric("psnr_hvs", ("psnr_hvsm",), 0.002, 10, least_side=8, covers="psnr_hvs"),
    "vsnr": Metric("vsnr", ("vsnr",), 0.007, 15, least_side=32),
    "vqm": Metric(
        "vqm.scorer",
        ("vqm",),
        cpu_seconds=0.012,
        memory_mb=20,
        higher_is_better=False,
        least_side=28,
        least_frames=lambda format: max(2, math.ceil(format.fps / 5)),
        slow=True,
    ),
    "st_mad": Metric(
        "st_mad.scorer",
        ("st_mad", "st_mad_spatial", "st_mad_temporal"),
        cpu_seconds=0.5,
        memory_mb=250,  # enough for 600 frames; it keeps a quarter of each
        higher_is_better=False,
        least_side=34,
        least_frames=lambda format: 34,
        slow=True,
    ),
    "movie": Metric(
        "movie.scorer",
        ("movie", "movie_spatial", "movie_temporal"),
        cpu_seconds=0.6,
        memory_mb=100,
        higher_is_better=False,
        least_side=54,
        least_frames=lambda format: 33,
        slow=True,
    ),
}

DEFAULT = ("psnr", "ssim", "ms_ssim", "vifp", "vmaf")


def lookup(names: Iterable[str]) -> dict[str, Metric]:
    """The named metrics, once each and in the order given."""
    names = list(dict.fromkeys(names))
    if not names:
        raise VqdbError(f"no metric is named. Choose from: {', '.join(METRICS)}.")
    unknown = [name for name in names if name not in METRICS]
    problems = [f"'{name}' is no metric. {suggest(name.lower(), METRICS)}" for name in unknown]
    raise_all(problems, "some metrics are not known")
    return {name: METRICS[name] for name in names}
