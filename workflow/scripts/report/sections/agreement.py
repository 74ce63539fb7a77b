"""Where the metrics disagree with each other."""

from collections.abc import Iterator

from report.blocks import Block, Chart, Table, Text
from report.results import Results, has
from report.words import listed
from vqdb.analysis.agreement.study import ALL, Agreement
from vqdb.analysis.figures.agreement import cause_bars, correlation_matrices, strip_plots
from vqdb.analysis.figures.labels import short_label

TITLE = "Agreement of metrics"
_DISSENT = "dissent_"


def blocks(results: Results) -> Iterator[Block]:
    summary, frames = results.table("agreement"), results.table("agreement/frames")
    if not has(summary, "disagreement"):
        return
    metrics = [name.removeprefix(_DISSENT) for name in summary if name.startswith(_DISSENT)]
    study = Agreement(metrics, summary, frames)
    named = listed(map(short_label, metrics)) or "the two metrics"
    text = (
        f"Two pictures or sequences are in disagreement if {named} do not all prefer the same one."
    )
    text += " A metric dissents if it stands alone against the others." if metrics else ""
    if not summary["disagreement"].any():
        yield Text(f"{text} That never happens here.")
        return
    yield Text(text)
    caption = "The share of comparisons in disagreement, by cause."
    yield Chart("agreement", "Disagreement", caption, cause_bars(study))
    if has(frames, "disagreement"):
        caption = "Darker frames disagree more often. Blue ones have no comparison."
        yield Chart("agreement_frames", "Disagreement over frames", caption, strip_plots(study))
    if has(frames, "group") and frames.loc[frames["by"] != ALL, "group"].nunique() > 2:
        title = "Correlation of disagreement between groups"
        caption = "Darker pairs disagree at more similar frames. Blue ones have no correlation."
        yield Chart("agreement_correlations", title, caption, correlation_matrices(study))
    yield Table("Disagreement by group", summary, file="agreement.csv", folded=True)
