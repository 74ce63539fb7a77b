"""Opening a media file with PyAV, which is slow to import."""

from pathlib import Path

import av
from av.container import InputContainer


def open_local(path: Path, format: str | None = None, **options: str) -> InputContainer:
    """A file that may refer to local files only: a playlist must not reach out to the network."""
    return av.open(
        f"file:{path}",
        "r",
        format=format,
        container_options=options | {"protocol_whitelist": "file"},
        metadata_errors="replace",
    )
