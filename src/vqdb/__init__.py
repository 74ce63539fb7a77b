"""Build video quality databases.

The names in `__all__` are the Python API: each does what the command of that name does, on paths or
arrays, and returns a DataFrame. Everything else in the package is internal, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from vqdb.core.errors import VqdbError

if TYPE_CHECKING:
    from vqdb.api.clips import clip_features, match, measure, stats
    from vqdb.api.tables import benchmark, scores, select

__version__ = "0.1.0"

__all__ = [
    "VqdbError",
    "benchmark",
    "clip_features",
    "match",
    "measure",
    "scores",
    "select",
    "stats",
]


def __getattr__(name: str) -> Any:
    """Import a function when it is first used, so that commands start quickly."""
    if name not in __all__:
        raise AttributeError(f"module 'vqdb' has no attribute '{name}'")
    module = "tables" if name in ("benchmark", "scores", "select") else "clips"
    return getattr(import_module(f"vqdb.api.{module}"), name)
