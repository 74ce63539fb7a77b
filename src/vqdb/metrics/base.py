"""What a metric's module provides: a function `scorer(format, tests, threads) -> Scorer`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from vqdb.video.frames import Frame


@dataclass(frozen=True)
class Scores:
    """One test clip's values, by column. NaN means that there is no value."""

    frames: dict[str, NDArray[np.float64]]
    """A value per frame. A metric that only scores whole clips has no column here."""
    pooled: dict[str, float]


class Scorer(Protocol):
    """Scores several test clips against one reference, so work on the reference is done once."""

    def add(self, reference: Frame, tests: Sequence[Frame]) -> None:
        """Take the next frame of each clip."""

    def finish(self) -> list[Scores]:
        """The scores of each test clip."""
