"""Selection settings from the words of a command line."""

import re
from collections.abc import Iterable

from pydantic import ValidationError

from vqdb.core.errors import VqdbError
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
    try:
        return SelectionSettings.model_validate({"max_per": limits, "quotas": shares, **given})
    except ValidationError as error:
        fault = error.errors()[0]
        where = f"{fault['loc'][0]}: " if fault["loc"] else ""
        raise VqdbError(f"{where}{fault['msg'].removeprefix('Value error, ')}.") from None


def _parts(pattern: re.Pattern[str], word: str, option: str, example: str) -> list[str]:
    if not (match := pattern.fullmatch(word)):
        raise VqdbError(f"{option} '{word}' is not understood. Write it like {example}.")
    return list(match.groups(""))
