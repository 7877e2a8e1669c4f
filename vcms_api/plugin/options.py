"""Hands each of the user's options to the plugins that declare it."""

import json
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import Any

from pydantic import ValidationError

from vcms_api.data.errors import InputError, suggest
from vcms_api.plugin.specs import Options, Spec


def share_out(given: Mapping[str, Any], specs: Sequence[Spec], also: Collection[str] = ()) -> list[Options]:
    """The checked options of each plugin. Keys in `also` are someone else's, and no fault."""
    known = [*also, *(name for spec in specs for name in spec.options.model_fields)]
    faults = [f'There is no setting or option "{k}" here. {suggest(k, known)}' for k in given if k not in known]
    options = []
    for spec in specs:
        try:
            fields = spec.options.model_fields
            options.append(
                spec.options(**{k: _plain(v, fields[k].annotation) for k, v in given.items() if k in fields})
            )
        except ValidationError as error:
            for found in error.errors():
                key = "".join(map(str, found["loc"][:1]))
                which = f"Option {key}={given[key]}" if key in given else f"Option {key}" if key else "Options"
                faults.append(f"{which} of {spec.name}: {found['msg'].removeprefix('Value error, ')}.")
    if faults:
        raise InputError(*faults)
    return options


def _plain(value: Any, declared: Any) -> Any:
    """Arrays as lists. A list or mapping that has come through a flag or a spreadsheet is JSON."""
    if isinstance(value, str) and value.startswith(("[", "{")) and declared not in (str, str | None):
        with suppress(ValueError):
            return json.loads(value)
    return value.tolist() if hasattr(value, "tolist") else value
