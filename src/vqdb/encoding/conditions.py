"""A condition (HRC): one way to process a source, described without regard to the encoder."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from vqdb.core.errors import VqdbError, suggest
from vqdb.core.files import digest
from vqdb.core.paths import without_folders
from vqdb.encoding.registry import encoder_of, refusal
from vqdb.encoding.settings import MAX_CONDITIONS, Grid, Options, spread_options
from vqdb.video.format import VideoFormat, parse_size, pix_fmt_of

__all__ = ["DEFAULT_LADDER", "Condition", "Grid", "expand"]

DEFAULT_LADDER = (Grid.model_construct(),)
"""BVI-HD's: x265 at QP 22 to 47, GOP 4, the same QP in every frame."""

# How a key that is not at its default shows in a name. No two keys can give the same word.
_WORDS = {
    "qp": "qp{}",
    "target_kbps": "{}kbps",
    "qp_offsets": "offsets-{}",
    "gop": "gop{}",
    "structure": "lowdelay",
    "refresh": "closed",
    "intra_period": "ip{}",
    "slices": "slices{}",
    "bit_depth": "{}bit",
    "size": "{}",
    "measure_size": "at-{}",
    "preset": "preset-{}",
}
_FREE_TEXT = ("options", "cfg", "encode", "decode", "ending", "file")


@dataclass(frozen=True)
class Condition:
    """One point of a `Grid`, which describes the keys. It has a QP or a bitrate, never both."""

    encoder: str = "x265"
    qp: int | None = None
    qp_offsets: str = "flat"
    target_kbps: int | None = None
    rate_control: str = "frame"
    gop: int = 4
    structure: str = "hierarchical"
    refresh: str = "open"
    intra_period: int = 32
    slices: str = "1"
    bit_depth: int | None = None
    size: str | None = None
    measure_size: str = "reference"
    preset: str | None = None
    options: Options = ()
    cfg: str | None = None
    synthesis: float | None = None
    encode: str | None = None
    decode: str | None = None
    ending: str | None = None
    file: str | None = None

    def to_json(self) -> dict[str, Any]:
        """The keys that are not at their defaults, so that a new key changes no fingerprint."""
        given = {key: now for key, usual in _DEFAULTS if (now := getattr(self, key)) != usual}
        return given | {"options": dict(self.options)} if self.options else given

    @classmethod
    def from_json(cls, given: dict[str, Any]) -> Self:
        known = [key for key, _ in _DEFAULTS]
        for key in given.keys() - known:
            raise VqdbError(f"'{key}' is no key of a condition. {suggest(key, known)}")
        return cls(**{**given, "options": tuple(sorted(given.get("options", {}).items()))})

    @cached_property
    def name(self) -> str:
        """Such as `x265_qp32`: the encoder, then whatever is not at its default."""
        return self._name_without()

    @property
    def ladder(self) -> str:
        """The name without QP or bitrate, which the points of one rate-quality curve share."""
        return self._name_without("qp", "target_kbps")

    @property
    def base(self) -> Self:
        """The same condition without synthesis."""
        return replace(self, synthesis=None)

    @property
    def suffix(self) -> str:
        """The bitstream's file ending, with its dot."""
        return encoder_of(self).suffix(self)

    def inputs(self, source: str) -> list[Path]:
        """The user's files that a source's encode depends on, from the working directory."""
        return encoder_of(self).inputs(self, source)

    @property
    def low_delay(self) -> bool:
        return self.structure == "low_delay"

    @property
    def slice_count(self) -> int | None:
        return None if self.slices.endswith("B") else int(self.slices)

    @property
    def slice_bytes(self) -> int | None:
        return int(self.slices[:-1]) if self.slices.endswith("B") else None

    def columns(self) -> dict[str, object]:
        """Its cells of `database.csv`. What does not apply, or is not known, is None."""
        cells: dict[str, object] = {
            "encoder": self.encoder,
            "ladder": self.ladder,
            "qp": self.qp,
            "qp_offsets": self.qp_offsets if self.applies("qp_offsets") else None,
            "target_kbps": self.target_kbps,
            "rate_control": self.rate_control if self.applies("rate_control") else None,
            "gop": self.gop,
            "structure": self.structure,
            "refresh": self.refresh,
            "intra_period": self.intra_period,
            "slices": self.slices,
            "bit_depth": self.bit_depth,
            "size": self.size,
            "measure_size": self.measure_size,
            "preset": self.preset,
            "options": " ".join(f"{name}={value}" for name, value in self.options) or None,
        }
        cells |= dict.fromkeys(encoder_of(self).unknown_keys(self))
        return cells if self.synthesis is None else cells | {"synthesis": self.synthesis}

    def applies(self, key: str) -> bool:
        """False for `qp_offsets` without a QP, and for `rate_control` without a bitrate."""
        needed = {"qp_offsets": self.qp, "rate_control": self.target_kbps}
        return needed.get(key, True) is not None

    def coded_format(self, reference: VideoFormat) -> VideoFormat:
        """The format of the pictures in the bitstream."""
        width, height = parse_size(self.size or reference.size)
        pix_fmt = pix_fmt_of(reference.chroma, self.bit_depth or reference.bit_depth)
        return replace(reference, width=width, height=height, pix_fmt=pix_fmt)

    def measured_format(self, reference: VideoFormat) -> VideoFormat:
        """The reference's format at the size at which metrics compare the two clips."""
        named = {"reference": reference.size, "coded": self.size or reference.size}
        width, height = parse_size(named.get(self.measure_size, self.measure_size))
        return replace(reference, width=width, height=height)

    def _name_without(self, *hidden: str) -> str:
        given = self.to_json()
        words = [self.encoder]
        for key, word in _WORDS.items():
            if key in given and key not in hidden:
                words.append(word.format(given[key]).replace(" ", "."))
        if self.target_kbps is not None:
            words.append(f"{self.rate_control}rc")
        if free := without_folders({key: given[key] for key in _FREE_TEXT if key in given}):
            hint = [Path(self.cfg or "").stem, *(word for pair in self.options for word in pair)]
            readable = "-".join(re.findall(r"[a-z0-9]+", " ".join(hint).lower()))
            words.append(f"{readable[:32]}-{digest(free)[:10]}".replace("--", "-").lstrip("-"))
        if self.synthesis is not None:
            words.append(f"synth{self.synthesis + 0.0!r}".removesuffix(".0"))
        return "_".join(words)


_DEFAULTS = [(field.name, field.default) for field in fields(Condition)]


def expand(grids: Iterable[Grid]) -> list[Condition]:
    """The conditions of all entries, in order and each once.

    Combinations that their encoder refuses are among them; `registry.refusal` tells which. What
    can only be a slip is an error: an entry that is refused whole, a QP or preset that none of its
    encoders has, or an `exclude` that matches nothing.
    """
    grids = list(grids)
    if (total := sum(grid.combinations for grid in grids)) > MAX_CONDITIONS:
        raise VqdbError(
            f"`conditions` spans {total:,} combinations, and the limit is {MAX_CONDITIONS:,}. "
            "Shorten its lists."
        )
    found: list[Condition] = []
    for number, grid in enumerate(grids, 1):
        try:
            conditions = _less_excluded([Condition(**point) for point in grid.points()], grid)
            _check_entry(conditions)
        except VqdbError as error:
            raise VqdbError(f"entry {number} of `conditions`: {error}") from None
        found += conditions
    conditions = list(dict.fromkeys(found))
    for name, count in Counter(condition.name for condition in conditions).most_common(1):
        if count > 1:
            raise VqdbError(
                f"{name}: two conditions differ only in a file's folder. Rename one file."
            )
    return conditions


def _less_excluded(conditions: list[Condition], grid: Grid) -> list[Condition]:
    excluded: set[int] = set()
    for number, rule in enumerate(grid.exclude or (), 1):
        matches = list(enumerate(conditions))
        for key, given in rule.items():
            values = spread_options(given) if key == "options" else given
            matches = [(i, c) for i, c in matches if getattr(c, key) in values and c.applies(key)]
        if not matches:
            raise VqdbError(f"item {number} of `exclude` matches nothing. Correct or remove it.")
        excluded.update(index for index, _ in matches)
    if len(excluded) == len(conditions):
        raise VqdbError("`exclude` leaves nothing. Narrow it, or remove the entry.")
    return [condition for index, condition in enumerate(conditions) if index not in excluded]


def _check_entry(conditions: list[Condition]) -> None:
    """Each QP and each preset must serve in at least one combination."""
    for key in ("qp", "preset"):
        groups: dict[object, list[Condition]] = {}
        for condition in conditions:
            groups.setdefault(getattr(condition, key), []).append(condition)
        for value, group in groups.items():
            if (value is not None or len(groups) == 1) and all(map(refusal, group)):
                raise VqdbError(f"{group[0].name}: {refusal(group[0])}")
