"""Progress bars, shown on a terminal only."""

import sys
from collections.abc import Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")

_showing = False


def track(items: Iterable[T], what: str, total: int | None = None) -> Iterator[T]:
    """Yield the items under a bar on standard error. Only the outermost loop gets one."""
    global _showing
    if _showing or not sys.stderr.isatty():
        yield from items
        return
    from rich import console, markup, progress

    _showing = True
    try:
        yield from progress.track(
            items, markup.escape(what), total, console=console.Console(stderr=True), transient=True
        )
    finally:
        _showing = False
