"""Reading per-frame values: tables with a `frame` column, and libvmaf's JSON, XML and CSV logs."""

import json
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import Any
from xml.etree import ElementTree

import pandas as pd

from vqdb.analysis.inputs import metric_columns, require, well_known
from vqdb.core.errors import VqdbError
from vqdb.core.progress import track
from vqdb.tables.read import read_table
from vqdb.tables.text import read_text

ENDINGS = (".csv", ".json", ".xml")
FRAME_NAMES = ("frame", "frameNum")
MOTION_NAMES = ("motion2", "integer_motion2")
_ARCHIVES = (".tar", ".tar.gz", ".tgz", ".tar.xz", ".tar.bz2", ".zip")


def read_logs(
    paths: Sequence[Path], metrics: Sequence[str] = (), encoding: str | None = None
) -> dict[str, pd.DataFrame]:
    """The per-frame tables in files, folders and archives, each under the name `FOLDER/STEM`.

    Only the frame's number, libvmaf's motion and `metrics`, else the well-known ones, are kept.
    """
    logs: dict[str, pd.DataFrame] = {}
    with tempfile.TemporaryDirectory() as scratch:
        files = [found for path in paths for found in _files(path, Path(scratch))]
        for shown, file in track(files, "Reading"):
            name = f"{(Path.cwd() / shown).parent.name}/{shown.stem}"
            if name in logs:
                raise VqdbError(
                    f"{shown} and {logs[name].attrs['name']} would both be the PVS '{name}'. "
                    "Leave one out, or rename it."
                )
            try:
                logs[name] = _read(file, metrics, encoding)
            except VqdbError as error:
                raise VqdbError(str(error).replace(str(file), str(shown))) from None
            logs[name].attrs["name"] = str(shown)
    return logs


def is_per_frame(path: Path, encoding: str | None = None) -> bool:
    """Whether a path holds per-frame values, rather than a table with a row per PVS."""
    if path.suffix.lower() == ".zip" and zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return sum(map(_is_log, archive.namelist())) > 1
    if path.is_dir() or path.name.lower().endswith((*_ARCHIVES, ".json", ".xml")):
        return True
    return read_table(path, encoding).find(*FRAME_NAMES) is not None


def _files(path: Path, scratch: Path) -> list[tuple[Path, Path]]:
    """Each log's path as the user knows it, and where it can be read."""
    if path.is_dir():
        found = [(file, file) for file in path.rglob("*") if _is_log(file.name) and file.is_file()]
    elif path.name.lower().endswith(_ARCHIVES) and path.exists():
        folder, found = Path(tempfile.mkdtemp(dir=scratch)), []
        for name, content in _members(path):
            found.append((path / name.lstrip("/"), folder / f"{len(found)}{Path(name).suffix}"))
            found[-1][1].write_bytes(content)
    else:
        return [(path, path)]
    if not found:
        raise VqdbError(f"{path} holds no per-frame file ({', '.join(ENDINGS)}). Check the path.")
    return sorted(found)


def _members(path: Path) -> Iterator[tuple[str, bytes]]:
    try:
        if path.suffix.lower() == ".zip":
            with zipfile.ZipFile(path) as archive:
                for name in filter(_is_log, archive.namelist()):
                    yield name, archive.read(name)
        else:
            with tarfile.open(path) as tar:
                for member in tar:
                    if member.isfile() and _is_log(member.name) and (f := tar.extractfile(member)):
                        yield member.name, f.read()
    except (tarfile.TarError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise VqdbError(f"{path} is damaged or cut short. Copy it again.") from None


def _is_log(name: str) -> bool:
    file = PurePosixPath(name)
    return file.suffix.lower() in ENDINGS and not file.name.startswith(".")


def _read(path: Path, metrics: Sequence[str], encoding: str | None) -> pd.DataFrame:
    if path.suffix.lower() in (".json", ".xml"):
        return _libvmaf(path, metrics, encoding)
    table = read_table(path, encoding)
    metrics = metric_columns(metrics or well_known(table.names), table.names)
    names = [*metrics, *filter(table.find, MOTION_NAMES)]
    frames = table.numbers(table.require(*FRAME_NAMES))
    return pd.DataFrame({"frame": frames, **{name: table.numbers(name) for name in names}})


def _libvmaf(path: Path, metrics: Sequence[str], encoding: str | None) -> pd.DataFrame:
    text = read_text(path, encoding)
    rows: list[dict[str, Any]]
    try:
        if path.suffix.lower() == ".xml":
            rows = [frame.attrib for frame in ElementTree.fromstring(text).iter("frame")]
        else:
            rows = [
                {"frameNum": frame["frameNum"], **frame["metrics"]}
                for frame in json.loads(text)["frames"]
            ]
        log = pd.DataFrame(rows).astype(float).rename(columns={"frameNum": "frame"})
        frames = log[["frame"]]
    except (ValueError, KeyError, TypeError, RecursionError, ElementTree.ParseError):
        raise VqdbError(
            f"{path} is not a whole libvmaf log. Measure it again, or leave it out."
        ) from None
    log.attrs["name"] = str(path)
    metrics = metric_columns(metrics or well_known(log.columns), log.columns)
    names = [*metrics, *(n for n in MOTION_NAMES if n in log)]
    return frames.assign(**{name: log[require(log, name)] for name in names})
