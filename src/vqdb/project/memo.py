"""Costly results, kept under all that they depend on.

Snakemake deletes a job's outputs and runs it again whenever anything before it runs, even if that
gives the same bytes, as a reference that was deleted does. So an encode is also kept as a hard
link, which takes no space, and a job whose settings and input bytes are the same puts it back.
"""

import os
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

from vqdb.core.errors import VqdbError
from vqdb.core.files import digest, read_json, sha256, whole, write_json
from vqdb.project import layout


class Memo:
    """The values and files of one job. `save` drops those that the job no longer asked for."""

    def __init__(self, output: Path) -> None:
        self._index = Path(layout.STATE, "kept", f"{layout.in_results(output)}.memo")
        self._used: dict[str, dict[str, Any]] = {}
        self._kept: dict[str, dict[str, Any]] = {}
        with suppress(OSError, VqdbError):
            self._kept = read_json(self._index)

    def recall(self, key: object, *files: Path) -> Any:
        """The value kept under a key, with its files put back; None unless all is intact."""
        name = digest(key)
        entry = self._kept.get(name)
        copies = [self._copy(name, number) for number in range(len(files))]
        if entry is None or [c.is_file() and sha256(c) for c in copies] != entry["files"]:
            return None
        for copy, file in zip(copies, files, strict=True):
            _link(copy, file)
        self._used[name] = entry
        return entry["value"]

    def keep(self, key: object, value: Any, *files: Path) -> None:
        """Keep a JSON value and the files that go with it."""
        name = digest(key)
        for number, file in enumerate(files):
            _link(file, self._copy(name, number))
        self._used[name] = {"value": value, "files": [sha256(file) for file in files]}

    def save(self) -> None:
        write_json(self._index, self._used)
        for name in self._kept.keys() - self._used.keys():
            for number in range(len(self._kept[name]["files"])):
                self._copy(name, number).unlink(missing_ok=True)

    def _copy(self, name: str, number: int) -> Path:
        return self._index.with_name(f"{name[:24]}-{number}")


def _link(existing: Path, new: Path) -> None:
    with whole(new) as partial:
        try:
            os.link(existing, partial)
        except OSError:  # another file system, or one without links
            shutil.copyfile(existing, partial)
