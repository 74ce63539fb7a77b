"""Settings of the workflow's branch that reuses old scores, after GR-HEVC."""

from typing import Self

from pydantic import Field, model_validator

from vqdb.analysis.settings import AlignSettings, TrainSettings
from vqdb.core.settings import Settings
from vqdb.encoding.conditions import Condition, Grid, expand
from vqdb.metrics.registry import lookup

VERSION = 1
PAPER_METRICS = ("psnr", "ssim", "vifp")


class ReuseSettings(Settings):
    """Rated PVSs, the codec that their scores are carried over to, and the model to train."""

    sheet: str = Field(
        description="A table with a row per rated PVS: `source`, `file`, `score`, and `dataset` "
        "if there are several."
    )
    condition: Grid = Field(
        Grid.model_construct(),
        description="The new encodes, as one entry of `conditions` without `qp`.",
    )
    metrics: tuple[str, ...] = Field(PAPER_METRICS, description="The metrics to match by.")
    exhaustive: bool = Field(False, description="Try every QP, as the paper does.")
    align: AlignSettings = Field(AlignSettings(), description="How the datasets are aligned.")
    train: TrainSettings = Field(TrainSettings(), description="How the hybrid model is trained.")

    @model_validator(mode="after")
    def _one_ladder(self) -> Self:
        lookup(self.metrics)
        grid = self.condition
        if grid.qp or grid.target_kbps or len({c.ladder for c in expand([grid])}) > 1:
            raise ValueError("`condition` takes one value per key, and no `qp` or `target_kbps`.")
        return self

    @property
    def target(self) -> Condition:
        """The condition, at some QP."""
        return expand([self.condition])[0]
