"""Selection settings from the words of a command line."""

import re
from collections.abc import Iterable

from vqdb.core.errors import VqdbError
from vqdb.core.validation import validated
from vqdb.selection.settings import SelectionSettings

_MAX_PER = re.compile(r"(.+)=(\d+)")
_QUOTA = re.compile(r"(.+?)=(.+):(?:(\d+)|(\d*)\.\.(\d*))")


def selection_settings(
    max_per: Iterable[str], quotas: Iterable[str], **others: object
) -> SelectionSettings:
    """From words such as `scene=1` and `genre=sport:2..6`. A setting of None keeps its default."""
    limits = dict(_parts(_MAX_PER, word, "--max-per", "scene=1") for word in max_per)
    shares: dict[str, dict[str, object]] = {}
    for word in quotas:
        column, value, exact, least, most = _parts(_QUOTA, word, "--quota", "genre=sport:2..6")
        quota = int(exact) if exact else {"min": least or 0, "max": most or None}
        shares.setdefault(column, {})[value] = quota
    given = {key: value for key, value in others.items() if value is not None}
    return validated(SelectionSettings, {"max_per": limits, "quotas": shares, **given}, "Options")


def _parts(pattern: re.Pattern[str], word: str, option: str, example: str) -> list[str]:
    if not (match := pattern.fullmatch(word)):
        raise VqdbError(f"{option} '{word}' is not understood. Write it like {example}.")
    return list(match.groups(""))
