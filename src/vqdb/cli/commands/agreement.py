"""`vqdb agreement`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from vqdb.cli import analysis_options as shared
from vqdb.cli.options import Encoding, Output, settings_of, words
from vqdb.cli.output import show

PANEL = "Scores and metrics"


def command(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="PATH...",
            help="Per-frame tables or libvmaf logs, folders or archives of them; or tables with "
            "a row per PVS.",
        ),
    ],
    sheet: Annotated[
        list[Path] | None,
        typer.Option(metavar="TABLE", help="Each PVS's source and coding parameters."),
    ] = None,
    metrics: shared.Metrics = None,
    lower_is_better: Annotated[
        str | None, typer.Option(metavar="A,B", help="Such metrics besides vqm, st_mad and movie.")
    ] = None,
    by: shared.By = "source",
    threshold: Annotated[
        float, typer.Option(help="Keep a pair if more than this share of its frames agree.")
    ] = 0.9,
    table: Annotated[
        Literal["summary", "frames", "correlations"], typer.Option(help="The table to give.")
    ] = "summary",
    figure: Annotated[
        Path | None, shared.figure("Draw that table (bars, grey strips or matrices)")
    ] = None,
    source: shared.Source = None,
    encoding: Encoding = None,
    output: Output = None,
) -> None:
    """Show where metrics disagree: between consecutive frames, and between pairs of PVSs.

    Example: vqdb agreement results/frames --sheet results/database.csv --by source,gop
    """
    from vqdb.analysis.agreement.study import agreement_files
    from vqdb.analysis.settings import AgreementSettings

    shared.refuse_clashes([*paths, *(sheet or [])], output, figure)
    settings = settings_of(
        AgreementSettings,
        metrics=words(metrics),
        lower_is_better=words(lower_is_better),
        by=words(by),
        threshold=threshold,
    )
    found = agreement_files(paths, sheet or [], settings, source, encoding)
    if table != "summary":
        found.require_frames()
    if figure:
        from vqdb.analysis.figures.agreement import FIGURES
        from vqdb.figures.style import save_figure

        save_figure(FIGURES[table](found), figure)
    show(found.correlations() if table == "correlations" else getattr(found, table), output)
