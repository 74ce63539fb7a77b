"""What each column of a table of matches holds."""

from vqdb.metrics.registry import METRICS

COLUMNS: dict[str, str] = {
    "qp": "QP of equal quality: the median of the metrics' own, the lower if there are two.",
    **{f"qp_{name}": f"QP at which {name} comes nearest to the old PVS's." for name in METRICS},
    **{
        f"gap_{name}": f"{metric.columns[0]} of the encode at `qp` less that of the old PVS."
        for name, metric in METRICS.items()
    },
    "bitrate_kbps": "Bitrate of the encode at `qp`, in kbit/s.",
    "in_range": "False if some metric rates the old PVS beyond all that the encoder gave.",
    "settled": "False if the search ran out of encodes while a metric's own QP was in doubt.",
    "encodes": "Encodes made for this PVS, beside those that it shares with earlier ones.",
}
