"""`vqdb plan`."""

from pathlib import Path
from typing import Annotated

import typer

from vqdb.cli.options import ProjectFolder

PANEL = "Projects"


def command(
    folder: ProjectFolder = Path(),
    conditions: Annotated[
        bool, typer.Option("--conditions", help="List every condition, and why any is refused.")
    ] = False,
) -> None:
    """Check a project's config and clips, and show what a run would build and the disk it needs.

    Example: vqdb plan study
    """
    from vqdb.cli.output import show
    from vqdb.project.folder import inside
    from vqdb.project.overview import condition_rows, overview
    from vqdb.project.plan import Plan
    from vqdb.tables.write import columns_of

    with inside(folder):
        show(columns_of((condition_rows if conditions else overview)(Plan.load())))
