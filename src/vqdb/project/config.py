"""The config: the settings of every stage, under their keys."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, field_validator, model_validator

from vqdb.core.settings import Settings
from vqdb.encoding.conditions import DEFAULT_LADDER, Grid
from vqdb.features.settings import FeatureSettings
from vqdb.metrics.registry import DEFAULT, METRICS, lookup
from vqdb.project.clips import source_name
from vqdb.selection.settings import RepresentativenessSettings, SelectionSettings
from vqdb.video.settings import PrepareSettings


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


class Config(Settings):
    """A database, as `config/config.yaml` describes it."""

    sources: Annotated[
        tuple[Annotated[str, Field(min_length=1)], ...], BeforeValidator(_listed)
    ] = Field(description="A folder, a glob or a sheet of candidate clips, or a list of those.")
    prepare: PrepareSettings = Field(PrepareSettings(), description="The common form of all clips.")
    features: FeatureSettings = Field(FeatureSettings(), description="How content is measured.")
    selection: SelectionSettings = Field(
        SelectionSettings(), description="Which candidates become sources. By default, all."
    )
    representativeness: RepresentativenessSettings = Field(
        RepresentativenessSettings(), description="What the sources are compared with."
    )
    conditions: Annotated[tuple[Grid, ...], BeforeValidator(_listed)] = Field(
        DEFAULT_LADDER,
        min_length=1,
        description="How each source is processed. A list in any key spans a grid.",
    )
    metrics: tuple[str, ...] = Field(DEFAULT, description=f"Any of {', '.join(METRICS)}.")
    encoding: str | None = Field(
        None, description="Code page of your tables, if they are not Unicode, such as cp1252."
    )
    hm: str | None = Field(
        None, description="HM's encoder. By default `VQDB_HM`, else its usual names on `PATH`."
    )
    ffmpeg: str | None = Field(
        None, description="The ffmpeg to use. By default `VQDB_FFMPEG`, else the bundled one."
    )
    stall_seconds: float | None = Field(
        None,
        gt=0,
        description="An encoder that makes no progress for this long is stopped. By default four "
        "times what 64 frames should take, and at least ten minutes.",
    )

    @model_validator(mode="before")
    @classmethod
    def _empty_means_default(cls, keys: Any) -> Any:
        if isinstance(keys, dict):
            return {k: v for k, v in keys.items() if v is not None or k not in cls.model_fields}
        return keys

    @field_validator("selection")
    @classmethod
    def _by_source_name(cls, selection: SelectionSettings) -> SelectionSettings:
        """A candidate may also be named as its file is, with spaces and the like."""
        named = {key: getattr(selection, key) for key in ("include", "exclude")}
        safe = {key: tuple(map(source_name, names)) for key, names in named.items() if names}
        return selection.model_copy(update=safe)

    @field_validator("metrics", mode="before")
    @classmethod
    def _known_metrics(cls, names: Any) -> Any:
        names = names.replace(",", " ").split() if isinstance(names, str) else names
        return tuple(lookup(map(str, names))) if isinstance(names, list | tuple) else names
