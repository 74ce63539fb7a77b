"""Write the manifest."""

from pathlib import Path

from vqdb.core.files import write_json
from vqdb.project.manifest import describe
from vqdb.project.plan import Plan


def run(*, manifest: Path, tables: list[Path]) -> None:
    """Describe the database, with the checksums of these tables among its files."""
    write_json(manifest, describe(Plan.frozen(), tables))
