"""The ffmpeg program: where it is, and which one it is."""

import os
import shutil
import subprocess
from functools import cache

from vqdb.core.errors import ToolError, VqdbError


def ffmpeg_path() -> str:
    """`VQDB_FFMPEG`, which the config's `ffmpeg` key sets, else the build in imageio-ffmpeg."""
    if named := os.environ.get("VQDB_FFMPEG"):
        if found := shutil.which(named):
            return found
        raise VqdbError(
            f"{named}: no such program. Correct `ffmpeg` in the config, or VQDB_FFMPEG."
        )
    import imageio_ffmpeg

    return str(imageio_ffmpeg.get_ffmpeg_exe())


def ffmpeg_version() -> str:
    """The version that ffmpeg reports."""
    return _version(ffmpeg_path())


@cache
def _version(program: str) -> str:
    banner = subprocess.run([program, "-version"], capture_output=True, text=True).stdout.split()
    if banner[:2] != ["ffmpeg", "version"]:
        raise ToolError(f"{program} is not ffmpeg. Correct `ffmpeg` in the config, or VQDB_FFMPEG.")
    return banner[2]
