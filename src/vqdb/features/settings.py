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
        default=0.5,
        ge=0,
        le=100,
        description="A block counts as moving only if that lowers its mean absolute difference by "
        "more than this many 8-bit code values. It keeps noise in flat areas out of MV and DTP.",
    )
    tp_subbands: Literal["sum", "max"] = Field(
        default="sum", description="How TP combines the magnitudes of the six wavelet subbands."
    )
    cut_threshold: float = Field(
        default=0.25,
        gt=0,
        le=1,
        description="How far the share of a frame that its predecessor cannot predict must rise "
        "above that of the frames around it to make a scene cut. Lower finds more cuts.",
    )
