"""`vqdb train`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from vqdb.cli import analysis_options as shared
from vqdb.cli.options import Encoding, Output, Seed, settings_of, words
from vqdb.cli.output import show

PANEL = "Scores and metrics"


def command(
    datasets: shared.Datasets,
    score: Annotated[
        str,
        typer.Option(metavar="A,B", help="The score: the first of these that a dataset has."),
    ] = "aligned_score,score",
    model: Annotated[
        Path | None, typer.Option(metavar="JSON", help="Save a model trained on all the PVSs.")
    ] = None,
    regressor: Annotated[
        Literal["tree", "svr", "network"], typer.Option(help="The kind of model to save.")
    ] = "network",
    metrics: Annotated[
        str | None,
        typer.Option(metavar="A,B", help="Metrics to show beside it.", show_default="ssim,vifp"),
    ] = None,
    table: Annotated[
        Literal["validation", "generated", "predictions"], typer.Option(help="The table to give.")
    ] = "validation",
    figure: Annotated[Path | None, shared.figure("Draw the left-out predictions")] = None,
    seed: Seed = 0,
    encoding: Encoding = None,
    output: Output = None,
) -> None:
    """Train the no-reference hybrid model, and test it on datasets or sources that it never saw.

    Example: vqdb train aligned.csv --model model.json
    """
    from vqdb.analysis.hybrid.model import save_model
    from vqdb.analysis.hybrid.training import Training
    from vqdb.analysis.settings import TrainSettings
    from vqdb.reuse.hybrid import training_table

    shared.refuse_clashes(datasets, output, figure, model)
    settings = settings_of(TrainSettings, regressor=regressor, metrics=words(metrics), seed=seed)
    rows = training_table(datasets, words(score) or ["score"], settings.metrics, encoding)
    training = Training(rows, settings=settings)
    result = getattr(training, table)()
    if figure:
        from vqdb.analysis.figures.reuse import prediction_plots
        from vqdb.figures.style import save_figure

        save_figure(prediction_plots(training.predictions()), figure)
    if model:
        save_model(training.model(), model)
    show(result, output)
