"""Reads and checks the settings that are typed into a dialog."""

from collections.abc import Mapping
from typing import Any

from vcms_api import SETTINGS, InputError, Shop
from vcms_desktop.state.names import title
from vcms_desktop.state.rows import Tables
from vcms_desktop.state.typed import value_of
from vcms_desktop.state.typed_dates import moment_of, start_of

_ANY_ROUTING = {"part": "A", "operation": 1, "machine": "M"}


def typed_setting(key: str, text: str, tables: Tables) -> Any:
    """Gives the value that a text stands for. An empty text gives None, which leaves the choice to VCMS."""
    if SETTINGS[key].holds == "moment" and text.strip():
        return moment_of(text.strip(), start_of(tables), ())
    return value_of(text.strip(), is_number=SETTINGS[key].type != "text")


def setting_faults(values: Mapping[str, Any]) -> list[str]:
    """Gives a sentence for each value that no shop would take. The core judges them, in the smallest of shops."""
    faults = []
    for key, value in values.items():
        try:
            Shop(routings=[_ANY_ROUTING], settings={} if value is None else {key: value})
        except InputError as error:
            faults.append(f"{title(key)}: {error.faults[0].message}")
    return faults
