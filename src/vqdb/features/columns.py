"""What each column of the feature tables holds."""

from vqdb.features.registry import REGISTRY

COLUMNS: dict[str, str] = {
    "source": "The source's name.",
    "frame": "The frame's number, from 0.",
    **{name: feature.description for name, feature in REGISTRY.items()},
}
