"""What is known of a clip before it is read."""

from dataclasses import dataclass
from typing import Any, Self

from vqdb.video.format import VideoFormat


@dataclass(frozen=True)
class Hints:
    """What the user says of a clip. `size` and `pix_fmt` are for raw files alone."""

    size: str | None = None
    fps: str | None = None
    pix_fmt: str | None = None
    full_range: bool | None = None


@dataclass(frozen=True)
class Info:
    """A clip as the reader delivers it, and the traits of the file it comes from."""

    format: VideoFormat
    frames: int
    rotation: int = 0
    """Degrees anticlockwise that the reader turns the pictures to make them upright."""
    mirrored: bool = False
    """Whether it swaps top and bottom before it turns them."""
    field_order: str | None = None
    """`tff` or `bff` if the clip is interlaced."""
    pixel_aspect: float = 1.0
    hdr: str | None = None
    variable_rate: bool = False
    rate_known: bool = True
    starts_inside_gop: bool = False

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"format": self.format.to_json()}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        return cls(**{**fields, "format": VideoFormat.from_json(fields["format"])})
