"""How the parser's inner functions are compiled.

Unlike a kernel, such a function has no wrapper for Python, no cache entry of its own and no copy
for each constant that it is called with, all of which would multiply the time to compile. Nothing
in the parser allocates, so it does without reference counts as well.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

Record = Any
"""An element of a structured array. Compiled code has it by reference, its fields as attributes."""


def routine(function: F) -> F:
    """A function that only kernels and other routines call."""
    return cast(F, register_jitable(_nrt=False, error_model="numpy", forceinline=False)(function))


def inlined(function: F) -> F:
    """A routine that is too small, or called too often, to be worth a call."""
    return cast(F, register_jitable(_nrt=False, error_model="numpy", forceinline=True)(function))
