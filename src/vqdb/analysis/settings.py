"""Settings of the analyses: `benchmark`, `agreement`, `bdrate`, alignment and training."""

from pathlib import Path
from typing import Literal

from pydantic import Field, field_validator

from vqdb.core.scale import Scale
from vqdb.core.settings import Settings

VERSION = 1

Fit = Literal["logistic", "cubic", "linear"]
Regressor = Literal["tree", "svr", "network"]
Value = str | float | bool | None
Selector = dict[str, Value | tuple[Value, ...]]

_METRICS = "Columns to use. By default, every column that has the name of a well-known metric."


class BenchmarkSettings(Settings):
    """How metrics are compared with subjective scores."""

    metrics: tuple[str, ...] = Field((), description=_METRICS)
    tables: tuple[Path, ...] = Field(
        (),
        description="Tables of your own, joined on their id columns. Without `metrics`, each "
        "numeric column that `by` does not name counts as a metric.",
    )
    fit: tuple[Fit, ...] = Field(
        ("logistic",), description="Curves to fit from each metric to the scores."
    )
    weighted: bool = Field(
        False, description="Weight each stimulus by the inverse of its squared standard error."
    )
    weight_floor: float = Field(
        0.25, gt=0, description="Least error that a weight is based on, as a share of the median."
    )
    by: tuple[str, ...] = Field(
        (), description="Columns whose values form groups; `a+b` crosses two columns."
    )
    per_source: bool = Field(False, description="Also fit each source alone, and average.")
    rmse_divisor: Literal["n", "n-1", "n-d"] = Field(
        "n", description="Divisor of the squared errors, for n stimuli and d fitted parameters."
    )
    bootstrap: int = Field(
        0, ge=0, description="Resamples of the sources for 95% intervals, such as 1000; 0 for none."
    )
    seed: int = Field(0, ge=0, description="Seed of the resampling.")

    @field_validator("fit")
    @classmethod
    def _some_fits(cls, fits: tuple[Fit, ...]) -> tuple[Fit, ...]:
        if not fits:
            raise ValueError("name at least one fit")
        return tuple(dict.fromkeys(fits))


class AgreementSettings(Settings):
    """How metrics are compared with each other."""

    metrics: tuple[str, ...] = Field((), description=_METRICS)
    lower_is_better: tuple[str, ...] = Field(
        (), description="Metrics that fall as quality rises, besides vqm, st_mad and movie."
    )
    by: tuple[str, ...] = Field(
        ("source",), description="Columns whose values form groups; `a+b` crosses two columns."
    )
    threshold: float = Field(
        0.9, ge=0, lt=1, description="A pair is kept if more than this share of its frames agree."
    )


class Comparison(Settings):
    """Two groups of conditions."""

    anchor: Selector = Field(
        min_length=1,
        description="Columns and the values that the anchor's rows have, as in `{encoder: x264}`. "
        "A list offers several values, `*` stands for any text and `null` for an empty cell.",
    )
    test: Selector = Field(min_length=1, description="The same for the group under test.")


class BdRateSettings(Settings):
    """Which rate-quality curves are compared."""

    comparisons: tuple[Comparison, ...] = Field((), description="The pairs of groups to compare.")
    metrics: tuple[str, ...] = Field((), description=_METRICS)
    hull: bool = Field(
        False, description="Keep only each curve's convex hull, as for a ladder of several sizes."
    )


class AlignSettings(Settings):
    """How datasets are brought onto one scale by INLSA."""

    metrics: tuple[str, ...] = Field((), description=_METRICS)
    scale: dict[str, Scale] = Field(
        {},
        description="The worst and the best score of each dataset that is not rated from 1 to 5, "
        "such as `{live: [100, 0]}`.",
    )
    reference_dataset: str | None = Field(
        None, description="The dataset whose scale the others take. By default, the first."
    )
    ratio: float = Field(
        1, ge=0, description="Error in the scores over error in their prediction from the metrics."
    )
    costs: Literal["equal", "votes", "size"] = Field(
        "equal",
        description="Each stimulus's cost: 1, the root of its votes (column `n`), or 1 over its "
        "dataset's size.",
    )


class TrainSettings(Settings):
    """How the no-reference hybrid model is trained and validated."""

    regressor: Regressor = Field("network", description="The kind of model that is saved.")
    metrics: tuple[str, ...] = Field(
        (), description="Full-reference metrics to show beside it. By default, ssim and vifp."
    )
    folds: int = Field(10, ge=2, description="Most groups of sources that are left out in turn.")
    leaf_size: int = Field(4, ge=1, description="Fewest PVSs in a leaf of the tree.")
    svr_cost: float = Field(1, gt=0, description="The SVR's C, for standardised scores.")
    weight_decay: float = Field(0.1, ge=0, description="The network's L2 penalty.")
    seed: int = Field(0, ge=0, lt=2**31, description="Seed of the folds and the regressors.")


class CodingSettings(Settings):
    """How the coding statistics of a database are analysed."""

    by: tuple[str, ...] = Field(
        (),
        description="Columns whose values form groups; `a+b` crosses two columns. By default "
        "`texture_class`, if there is one.",
    )
    compare: str | None = Field(
        None, description="Another database's `statistics.csv`, to show beside this one's."
    )
    neighbours: int | None = Field(
        None,
        ge=1,
        description="Neighbours of each source in the graph. By default as many as there are "
        "statistics, but at most a quarter of the sources.",
    )
    clusters: int = Field(3, ge=1, description="Clusters to find in that graph.")
