"""Hands each of the user's options to the plugins that declare it."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from pydantic import ValidationError

from vcms_api.errors import InputError, suggest
from vcms_api.plugin.specs import Options, Spec


def share_out(given: Mapping[str, Any], specs: Sequence[Spec], also: Collection[str] = ()) -> list[Options]:
    """The checked options of each plugin. Keys in `also` are someone else's, and no fault."""
    known = [*also, *(name for spec in specs for name in spec.options.model_fields)]
    faults = [f'There is no setting or option "{k}" here. {suggest(k, known)}' for k in given if k not in known]
    options = []
    for spec in specs:
        try:
            options.append(spec.options(**{k: v for k, v in given.items() if k in spec.options.model_fields}))
        except ValidationError as error:
            for found in error.errors():
                key = "".join(map(str, found["loc"][:1]))
                which = f"Option {key}={given[key]}" if key in given else f"Option {key}" if key else "Options"
                faults.append(f"{which} of {spec.name}: {found['msg'].removeprefix('Value error, ')}.")
    if faults:
        raise InputError(*faults)
    return options
