"""Checking settings, with Pydantic's findings put into plain words."""

from collections.abc import Iterator
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from vqdb.core.errors import VqdbError, raise_all, suggest

Model = TypeVar("Model", bound=BaseModel)


def validated(model: type[Model], keys: object, where: str) -> Model:
    """Settings from plain values, or one error that lists every fault. `where` names the file."""
    try:
        return model.model_validate(keys)
    except VqdbError as error:
        raise VqdbError(f"{where}: {error}") from None
    except ValidationError as error:
        found = error.errors()
    # A list whose only item is wrong is also reported as empty.
    found = [
        fault for fault in found if not (fault["type"] == "too_short" and fault["input"])
    ] or found
    faults = dict.fromkeys(f"{where}: {_in_words(model, fault)}" for fault in found)
    raise_all(list(faults), "some settings are wrong")
    raise AssertionError("a ValidationError holds at least one fault")


def models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    """The models that a field's type is built from."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from models_in(argument)


def _in_words(model: type[BaseModel], fault: ErrorDetails) -> str:
    path = [part for part in fault["loc"] if isinstance(part, int) or "[" not in part]
    if fault["type"] == "extra_forbidden":
        *above, key = path
        under = f" under {_place(above)}" if above else ""
        return f"'{key}' is no key{under}. {suggest(str(key).lower(), _keys_at(model, above))}"
    if fault["type"] == "missing":
        return f"{_place(path)} is missing. Add it."
    place = f"{_place(path)}: " if path else ""
    if fault["type"] == "value_error":
        return f"{place}{str(fault['ctx']['error']).rstrip('.')}."
    wanted = {
        "model_type": "should be keys with values, as in {key: value}",
        "tuple_type": "should be a list, as in [a, b]",
    }.get(fault["type"], fault["msg"].removeprefix("Input ").removeprefix("Value "))
    return f"{place}{fault['input']!r:.60} {wanted[0].lower()}{wanted[1:]}."


def _place(path: list[int | str]) -> str:
    """Such as `conditions` item 2, `qp`."""
    words = [f"item {part + 1}," if isinstance(part, int) else f"`{part}`" for part in path]
    return " ".join(words).replace("` `", ".").rstrip(",")


def _keys_at(model: type[BaseModel], path: list[int | str]) -> list[str]:
    for part in path:
        if part in model.model_fields:
            model = next(models_in(model.model_fields[str(part)].annotation), model)
    return list(model.model_fields)
