"""The files with which a planned test is run: playlists and a blank vote sheet."""

import re
from pathlib import Path, PureWindowsPath

import pandas as pd

from vqdb.core.errors import VqdbError, log
from vqdb.core.files import write_text
from vqdb.subjective.settings import PlaylistSettings
from vqdb.tables.write import to_csv

# AVRateNG splits a line at " | ", and hands each path to a shell inside double quotes.
_UNSAFE = re.compile(r'["$`|\r\n]|%.*%|\\$')


def vote_sheet(playlists: pd.DataFrame, settings: PlaylistSettings) -> pd.DataFrame:
    """A row per trial, with empty cells for the answers and then the key that reads them back."""
    paired = settings.method == "dscqs"
    answers = ["vote_a", "vote_b", "choice"] if paired else ["vote"]
    key = ["training", "stimulus", "source", "condition", *(["reference_side"] if paired else [])]
    return playlists.reindex(columns=["subject", "block", "trial", *answers, *key])


def write_playlists(playlists: pd.DataFrame, settings: PlaylistSettings, folder: Path) -> None:
    """Write `playlists.csv`, `vote_sheet.csv` and AVRateNG's lists in `avrateng/`.

    A file that is there with other content may hold votes, or the key to them, and is refused.
    """
    texts = {
        "playlists.csv": to_csv(playlists),
        "vote_sheet.csv": to_csv(vote_sheet(playlists, settings)),
    }
    for name, text in texts.items():
        if (folder / name).exists() and (folder / name).read_bytes() != text.encode():
            raise VqdbError(
                f"{folder / name} holds votes or another plan. Move it, or name another folder."
            )
    for name, text in (texts | _avrateng_lists(playlists, settings.showings)).items():
        write_text(folder / name, text)


def _avrateng_lists(playlists: pd.DataFrame, showings: int) -> dict[str, str]:
    """A line per trial, with its clips between ` | `. Training has a list of its own."""
    clips = playlists.filter(["file", "file_a", "file_b"])
    if unsafe := next(filter(_UNSAFE.search, clips.to_numpy().ravel()), None):
        log.warning("no lists for AVRateNG, which would give %r to a shell. Rename it.", unsafe)
        return {}
    clips = clips.map(lambda file: file if PureWindowsPath(file).root else f"./{file}")
    lines = pd.Series([" | ".join(list(row) * showings) + "\n" for row in clips.to_numpy()])
    names = playlists["subject"] + playlists["training"].map({True: "-training", False: ""})
    return {f"avrateng/{name}.list": "".join(own) for name, own in lines.groupby(names.to_numpy())}
