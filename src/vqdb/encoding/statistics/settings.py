"""How the coding statistics of a PVS are pooled. The papers leave each of these open."""

from typing import Literal

from pydantic import Field

from vqdb.core.settings import Settings

VERSION = 1


class StatisticsSettings(Settings):
    """Pooling the coding statistics of a PVS."""

    frames: Literal["inter", "all"] = Field(
        "inter",
        description="Pool over the P and B frames (all frames if there are none), or over all.",
    )
    shares: Literal["area", "count"] = Field(
        "area", description="Weigh the prediction modes by area, or count coding units."
    )
    partitions: Literal["cus", "prediction_blocks"] = Field(
        "cus", description="What `partitions_per_ctu` counts: coding units or prediction blocks."
    )
