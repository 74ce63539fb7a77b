"""The encoders, and what can be asked of one before it runs."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple, cast

from vqdb.core.errors import VqdbError, suggest
from vqdb.video.format import VideoFormat

if TYPE_CHECKING:
    from vqdb.encoding.base import Encoder
    from vqdb.encoding.conditions import Condition

ENCODERS = {  # the module of `encoders/`, which is also the name in the config, and its class
    "x265": "X265",
    "hm": "Hm",
    "x264": "X264",
    "svtav1": "SvtAv1",
    "vvenc": "Vvenc",
}


class Cost(NamedTuple):
    """Rough needs of one encode. The content can change time and size severalfold."""

    cpu_seconds: float
    memory_mb: int
    stream_bytes: int


def built_in(name: str) -> "Encoder":
    """The encoder of that name."""
    if name not in ENCODERS:
        raise VqdbError(f"'{name}' is no built-in encoder. {suggest(name, ENCODERS)}")
    return _load(name, ENCODERS[name])


def encoder_of(condition: "Condition") -> "Encoder":
    """The encoder that serves a condition: a built-in one, the user's commands, or their files."""
    if condition.file:
        return _load("elsewhere", "Elsewhere")
    if condition.encode:
        return _load("plugin", "Plugin")
    return built_in(condition.encoder)


def refusal(condition: "Condition", reference: VideoFormat | None = None) -> str | None:
    """Why a condition cannot be encoded, or None. Without a reference, what holds for any.

    It also answers for an encoder that is not installed.
    """
    encoder = encoder_of(condition)
    reason = next(encoder.refusals(condition), None)
    if reason or reference is None:
        return reason
    coded = condition.coded_format(reference)
    if coded.width > reference.width or coded.height > reference.height:
        return f"the size {coded.size} exceeds the reference's {reference.size}. Lower `size`."
    return next(encoder.format_refusals(condition, coded), None)


def identity(condition: "Condition") -> str:
    """The encoder and its version, such as `HM 16.20`. An error if it is missing or too old."""
    return encoder_of(condition).identity(condition)


def cost(condition: "Condition", reference: VideoFormat, frames: int) -> Cost:
    """What one encode of so many frames needs, for planning."""
    encoder, coded = encoder_of(condition), condition.coded_format(reference)
    megapixels = coded.frame_bytes / (1.5e6 if coded.bit_depth == 8 else 3e6)
    if condition.target_kbps is not None:
        bits = condition.target_kbps * 1000 * frames / float(coded.fps)
    else:  # about 0.25 bits per pixel at QP 22, halving every 5 steps
        qp = 22 if condition.qp is None else condition.qp
        bits = 0.25e6 * megapixels * frames * 2 ** ((22 - qp) / 5)
    return Cost(
        1 + encoder.seconds_per_megapixel(condition) * megapixels * frames,
        round(200 + encoder.mb_per_megapixel * megapixels * (1 if coded.bit_depth == 8 else 1.5)),
        round(bits / 8) + 16 * frames,
    )


@cache
def _load(module: str, name: str) -> "Encoder":
    return cast("Encoder", getattr(import_module(f"vqdb.encoding.encoders.{module}"), name)())
