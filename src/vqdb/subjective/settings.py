"""The settings of a viewing test: how it is planned, and how its votes are scored."""

from typing import Literal

from pydantic import Field

from vqdb.core.scale import Scale
from vqdb.core.settings import Settings

VERSION = 1

Method = Literal["acr_hr", "dscqs", "dsis"]
Model = Literal["mos", "dmos", "live", "p913", "p910"]
Screen = Literal["none", "bt500", "correlation", "bt1788"]


class PlaylistSettings(Settings):
    """The config key `playlists`."""

    method: Method = Field(
        "acr_hr",
        description="`acr_hr` shows one clip, with the references hidden among the rest; `dscqs`"
        " the reference and the PVS in random order; `dsis` the reference, then the PVS.",
    )
    subjects: int = Field(24, ge=1, description="Playlists to make, over all groups.")
    groups: int = Field(
        1, ge=1, description="Groups of subjects. Each sees its own share of the sources."
    )
    repeats: int = Field(1, ge=1, description="Trials per subject and stimulus.")
    showings: int = Field(
        1, ge=1, description="Times that a trial plays its clips; 2 gives BT.500's variant II."
    )
    block_minutes: float = Field(15, gt=0, description="The longest time between two breaks.")
    vote_seconds: float = Field(
        10, ge=0, description="The time that a trial takes beyond its clips: grey and voting."
    )
    training_trials: int = Field(
        2, ge=0, description="Trials before the test, spread over the range of bitrates."
    )
    training_sources: tuple[str, ...] = Field(
        (), description="Sources kept for training alone. If none, training uses the test's own."
    )
    seed: int = Field(0, ge=0, description="Seed of the groups, the order and the A/B sides.")


class VoteSettings(Settings):
    """The config key `votes`."""

    files: tuple[str, ...] = Field(
        min_length=1,
        description="One file of votes or several: tables, wide or long, or sureal datasets.",
    )
    scale: Scale | None = Field(
        None,
        description="The worst and the best vote, such as `[1, 5]`. Votes beyond them are named"
        " and left out.",
    )
    model: Model = Field("mos", description="How votes become scores.")
    screen: Screen = Field("none", description="How unreliable subjects are found.")
    min_correlation: float | None = Field(
        None,
        ge=-1,
        le=1,
        description="The limit of screening by correlation. By default 0.75 for `correlation`;"
        " for `bt1788`, 0.85 if trials have a vote on the reference too, else 0.7.",
    )
    columns: dict[str, str] = Field(
        {}, description="Headers that are not recognised, by role, such as `{subject: Proband}`."
    )
    training: tuple[str, ...] = Field(
        ("training*",),
        description="Patterns for the names of training stimuli, in files that do not mark them.",
    )
    over: str = Field(
        "qp",
        description="The database's column along which the psychometric fit, the ANOVA table and"
        " the rate-quality curves run.",
    )
    by: tuple[str, ...] = Field(
        (),
        description="Columns of the database whose values form further groups in those three; "
        "`a+b` crosses two columns.",
    )
