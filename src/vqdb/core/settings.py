"""The base of every stage's settings."""

from typing import Any, get_args, get_origin

from pydantic import BaseModel, ConfigDict, model_validator


class Settings(BaseModel):
    """Frozen, and strict about keys. Each field's `description` goes into the config reference."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _as_people_write(cls, keys: Any) -> Any:
        """A key that is left empty keeps its default, and one value will do for a list."""
        if not isinstance(keys, dict):
            return keys
        read = dict(keys)
        for key in keys.keys() & cls.model_fields.keys():
            kind = cls.model_fields[key].annotation
            if keys[key] is None and type(None) not in get_args(kind):
                del read[key]
            elif get_origin(kind) is tuple and not isinstance(keys[key], list | tuple):
                read[key] = [keys[key]]
        return read
