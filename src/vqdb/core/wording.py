"""Naming a setting in a message as its reader would write it: as an option, or in the config."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_in_workflow = ContextVar("in_workflow", default=False)


@contextmanager
def for_workflow(wanted: bool = True) -> Iterator[None]:
    """Inside the block, messages name config keys."""
    token = _in_workflow.set(wanted)
    try:
        yield
    finally:
        _in_workflow.reset(token)


def setting(key: str, as_option: str = "", as_yaml: str = "") -> str:
    """The key `votes.scale` or its option `--scale`, perhaps with an example of its value."""
    section, _, name = key.rpartition(".")
    if not _in_workflow.get():
        return f"--{name.replace('_', '-')} {as_option}".rstrip()
    return f"`{name}: {as_yaml}` under `{section}`" if as_yaml else f"`{key}`"
