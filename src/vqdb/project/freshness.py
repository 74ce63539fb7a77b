"""Making sure that no result passes for current when it is not.

Snakemake knows a job's old settings only from `.snakemake`, which is often not copied with a
project. So the database also depends on a marker named after the whole plan, and each record is
held against the plan before its numbers are used.
"""

import shutil
from pathlib import Path

from vqdb.core.errors import VqdbError, log, some
from vqdb.core.files import canonical, read_json
from vqdb.project import fingerprints, layout
from vqdb.project.fingerprints import Fingerprint
from vqdb.project.plan import Plan
from vqdb.project.records import Record

_MARKERS = Path(layout.STATE, "built")
_PREVIOUS = Path(layout.STATE, "previous")


def marker(plan: Plan) -> str:
    """A file that exists only while the database is the one that the plan describes."""
    return str(_MARKERS / fingerprints.database(plan)["plan"][:24])


def put_away_outdated(plan: Plan) -> None:
    """Move the database, and all that is made from it, out of the results if the plan changed."""
    if Path(marker(plan)).exists():
        return
    shutil.rmtree(_MARKERS, ignore_errors=True)
    outdated = [path for path in map(Path, layout.FROM_DATABASE) if path.exists()]
    if outdated:
        log.info(f"the config or the sources changed; the old tables are in {_PREVIOUS}")
        shutil.rmtree(_PREVIOUS, ignore_errors=True)
        _PREVIOUS.mkdir()
    for path in outdated:
        shutil.move(path, _PREVIOUS / path.name)


class Audit:
    """Reads records, and notes those that were made with other settings than the plan's."""

    def __init__(self) -> None:
        self._stale: dict[Path, None] = {}

    def read(self, path: str, expected: Fingerprint) -> Record:
        record: Record = read_json(Path(path))
        if canonical(record["settings"]) != canonical(expected):
            self._stale[Path(path)] = None
        return record

    def conclude(self) -> None:
        """Remove the stale records, so that their jobs run again, and stop."""
        for path in self._stale:
            path.unlink()
        if self._stale:
            raise VqdbError(
                f"{some(list(self._stale), 3)}: made with other settings, which Snakemake had no "
                "note of. They are now marked as out of date. Run again."
            )
