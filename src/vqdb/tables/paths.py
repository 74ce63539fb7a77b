"""File names as people write them in sheets and configs."""

import unicodedata
from contextlib import suppress
from functools import reduce
from pathlib import Path


def cell_path(text: str, folder: Path) -> Path:
    """The file that a cell names, starting from `folder`, which is usually the sheet's own.

    Windows' backslashes and the quotes of its "Copy as path" are understood, and so are accents
    composed the macOS way. A file that exists under the name exactly as written comes first.
    The file need not exist: the caller says what is missing.
    """
    plain = text.strip().strip('"').replace("\\", "/")
    if plain.startswith("~/"):
        plain = str(Path.home() / plain[2:])
    for spelling in text, plain:
        with suppress(OSError):  # a name that is too long, or a folder that may not be read
            if (path := reduce(_entry, Path(spelling).parts, folder)).exists():
                return path
    return folder / plain


def _entry(folder: Path, name: str) -> Path:
    """What a folder holds under this name, however the accents of either are composed."""
    if name.isascii() or (folder / name).exists():
        return folder / name
    wanted = unicodedata.normalize("NFC", name)
    alike = (p for p in sorted(folder.iterdir()) if unicodedata.normalize("NFC", p.name) == wanted)
    return next(alike, folder / name)
