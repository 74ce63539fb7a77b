"""Paths without the folders of one machine, for names, fingerprints and the manifest."""

import shlex
from itertools import dropwhile

_OUTSIDE = ("/", "~/", "../")


def portable(path: str) -> str:
    """A path inside the project as it is, and of any other just the file's name.

    A pattern keeps everything from its first `{placeholder}` on.
    """
    if not path.startswith(_OUTSIDE) or path.startswith("/dev/"):
        return path
    *folders, name = path.rstrip("/").split("/")
    return "/".join([*dropwhile(lambda folder: "{" not in folder, folders), name])


def portable_command(command: str) -> str:
    """A command in which each word, and each value after '=', is `portable`."""
    words = shlex.split(command)
    parts = [word.rpartition("=") for word in words]
    short = [flag + equals + portable(value) for flag, equals, value in parts]
    return command if short == words else shlex.join(short)
