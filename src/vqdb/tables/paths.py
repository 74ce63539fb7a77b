"""File names as people write them in sheets and configs."""

import unicodedata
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
    spellings = (text, plain, *(unicodedata.normalize(form, plain) for form in ("NFC", "NFD")))
    return next((folder / name for name in spellings if (folder / name).exists()), folder / plain)
