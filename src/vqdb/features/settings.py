"""The choices that the papers leave open."""

from typing import Literal

from pydantic import Field

from vqdb.core.settings import Settings

VERSION = 1


class FeatureSettings(Settings):
    """How content features are measured and scene cuts found."""

    motion_reach: float = Field(
        default=3,
        gt=0,
        le=100,
        description="The fastest motion that block matching looks for, in picture heights per "
        "second.",
    )
    motion_margin: float = Field(
        default=0.3,
        ge=0,
        lt=1,
        description="A block counts as moving only if that lowers its mean absolute difference by "
        "more than this share. It keeps noise and changes of light out of MV and DTP.",
    )
    tp_subbands: Literal["sum", "max"] = Field(
        default="sum", description="How TP combines the magnitudes of the six wavelet subbands."
    )
    cut_threshold: float = Field(
        default=0.55,
        gt=0,
        le=1,
        description="A frame can be a scene cut if the previous one fails to predict this share of "
        "its detail. Lower finds more cuts.",
    )
