"""What was built, and every warning."""

from collections.abc import Iterator

from report.blocks import Block, Part
from report.cautions import cautions
from report.results import Results, has
from report.words import counted, listed, span
from vqdb.figures.labels import short_label

TITLE = "Summary"
MOST_WARNINGS = 1000


def blocks(results: Results) -> Iterator[Block]:
    database, features, chosen = results.database, results.table("features"), results.chosen
    tiles = [
        (len(chosen), "source", f"of {counted(len(features), 'candidate')}"),
        (
            len(results.plan.conditions),
            "condition",
            f"in {counted(len(results.ladders), 'ladder')}",
        ),
        (len(database), "PVS", f"{counted(int(database['frames'].sum()), 'frame')} in all"),
        (len(results.metrics), "metric", listed(map(short_label, results.metrics))),
    ]
    seconds = chosen["frames"] / chosen["fps"]
    facts = {
        "Pictures": f"{listed(chosen['size'].unique(), 4)}, {listed(chosen['pix_fmt'].unique())}",
        "Length": f"{span(seconds, 3)} s at {span(chosen['fps'])} frames/s",
        "Encoders": listed(database["encoder"].unique()),
    }
    if has(database, "qp"):
        facts["QP"] = span(database["qp"])
    if has(database, "bitrate_kbps"):
        facts["Bitrates"] = f"{span(database['bitrate_kbps'])} kbit/s"
    if results.plan.analyses:
        facts["Analyses"] = listed(results.plan.analyses)
    yield Part("summary.html", {"tiles": tiles, "facts": facts})
    yield Part("warnings.html", {"topics": cautions(results), "most": MOST_WARNINGS})
