"""Options that hold something for each objective: `0.7,0.3` in their order, or `cost:0.7,changes:0.3` by name."""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, NonNegativeFloat

from vcms_api import InputError, Objective, suggest

T = TypeVar("T")


def _entries(given: Any, separators: str) -> dict[str, Any]:
    """Reads an option's entries, each under its objective's name, or else under its position from 1."""
    if isinstance(given, str) and given.startswith(("[", "{")):
        with suppress(ValueError):
            given = json.loads(given)
    if isinstance(given, Mapping):
        return dict(given)
    if not isinstance(given, str):
        items = given if isinstance(given, list | tuple) else [given]
        return {str(position): item for position, item in enumerate(items, 1)}
    entries = {}
    for position, entry in enumerate(re.split(f"[{separators}]", given), 1):
        *name, value = re.split("[:=]", entry, maxsplit=1)
        key = name[0].strip() if name else str(position)
        if value.strip():
            entries[key] = value.strip()
    return entries


def _one_each(given: Any) -> Any:
    return given if given is None else _entries(given, ",;")


def _several_each(given: Any) -> Any:
    if given is None:
        return None
    return {key: list(_entries(items, ",").values()) for key, items in _entries(given, ";/").items()}


Numbers = Annotated[dict[str, float] | None, BeforeValidator(_one_each)]
Amounts = Annotated[dict[str, NonNegativeFloat] | None, BeforeValidator(_one_each)]
Lists = Annotated[dict[str, list[float]] | None, BeforeValidator(_several_each)]


def by_objective(option: str, given: Mapping[str, T] | None, objectives: Sequence[Objective]) -> dict[str, T]:
    """Gives an option's entries under the objectives' names. Some objectives may have none.

    It raises InputError for an entry that belongs to no objective of this run.
    """
    names = [objective.name for objective in objectives]
    found = {}
    for key, entry in (given or {}).items():
        if key.isdecimal() and not 1 <= int(key) <= len(names):
            raise InputError(f"Option {option} has more entries than the objectives it is for: {', '.join(names)}.")
        if not key.isdecimal() and key not in names:
            raise InputError(f'Option {option} is not for "{key}" in this run. {suggest(key, names)}')
        found[names[int(key) - 1] if key.isdecimal() else key] = entry
    return found


def weights_of(given: Mapping[str, float] | None, objectives: Sequence[Objective]) -> list[float]:
    """Gives a weight for each objective, by default all equal.

    It raises InputError if one is missing, or if all are 0.
    """
    named = by_objective("weights", given, objectives) or {each.name: 1 / len(objectives) for each in objectives}
    if len(named) < len(objectives) or not any(named.values()):
        names = ", ".join(objective.name for objective in objectives)
        raise InputError(f"Option weights needs a number for each of {names}, and one of them above 0.")
    return [named[objective.name] for objective in objectives]
