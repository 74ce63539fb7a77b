"""A rating scale, as every setting gives one."""

from typing import Annotated

from pydantic import AfterValidator


def _two_ends(scale: tuple[float, float]) -> tuple[float, float]:
    if scale[0] == scale[1]:
        raise ValueError("give the worst and the best score, such as [1, 5]")
    return scale


Scale = Annotated[tuple[float, float], AfterValidator(_two_ends)]
"""The worst and the best score. A DMOS may run from 100 to 0."""
