"""The changes that warnings suggest, read from their sentences, so that a button can make them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from vcms_api import SETTINGS, TABLES
from vcms_desktop.state.document import Document
from vcms_desktop.state.names import descriptions, names_of, unlisted
from vcms_desktop.state.rows import Tables, named_rows, new_row, setting_of, with_settings
from vcms_desktop.state.wording import quoted

_VALUE = r"(\d+(?:\.\d+)?|yes|no|included)\b"
_SET = re.compile(rf"\b[Ss]et (\w+) (?:to|=) {_VALUE}")
_SET_IT = re.compile(rf"^(\w+) = .* set it to {_VALUE}")
_WITH_VALUE = re.compile(rf"(\w+) = {_VALUE}")
_LEFT_OPEN = re.compile(r"\b[Ss]et (\w+)|\((\w+)\)|\b(\w+) \S+ (?:needs|leaves room)")
"""A setting whose value the planner has to give: one to set, one that was assumed, or a limit that cannot be met."""
_KIND = re.compile(r"kind = (shared|outside) in machines|Consider making .* (shared)")
_MISSPELT = re.compile(r'^The (\w+) "(.+)" is (?:not in|in just one row of) .*\. Did you mean "(.+)"\?$')
_MORE_TIME = re.compile(r"Raise the time limit|Give (it )?more time")
_OTHER_AIM = "A search that aims at short lead times"
_TABLE_BY_ADVICE = {
    "give the parts a": "parts",
    "Give each a price": "parts",
    "give the machines x and y": "machines",
    "count and hours in machines": "machines",
    "set the machines' count": "machines",
    "Add a row to skills": "skills",
    "No row of skills": "skills",
    "in workers.": "workers",
    "set count in cells": "cells",
    "Give each location": "locations",
}
"""Advice that needs figures which only the planner knows, and the table in which they are typed."""


@dataclass(frozen=True)
class Remedy:
    """What a button beside a warning does. Just one of the fields after the label is set."""

    label: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    kinds: Mapping[str, str] = field(default_factory=dict)
    """The new kind of each of these machines."""
    respelling: tuple[str, str, str] | None = None
    """A kind of name, the wrong name and the right one."""
    setting_to_ask: str = ""
    table_to_open: str = ""
    needs_more_time: bool = False
    aim: str = ""
    """The objective with which to solve again."""

    def is_made(self, tables: Tables) -> bool:
        """Tells whether the data have this change already. That is never known of one that the planner words."""
        if self.kinds:
            now = {row["machine"]: row["kind"] for row in named_rows("machines", tables)}
            return all(now.get(machine) == kind for machine, kind in self.kinds.items())
        return bool(self.settings) and all(setting_of(key, tables) == value for key, value in self.settings.items())

    def make(self, document: Document) -> bool:
        """Changes the data, as one command that can be undone. It gives False if they could not be saved."""
        tables = document.tables
        if self.respelling:
            return document.edit(self.label, _respelt(tables, *self.respelling))
        if self.kinds:
            machines = named_rows("machines", {"machines": [*tables["machines"], *unlisted("machines", tables)]})
            changed = (row | {"kind": self.kinds.get(row["machine"], row["kind"])} for row in machines)
            return document.edit(self.label, {"machines": [new_row("machines", row) for row in changed]})
        return document.edit(self.label, {"settings": with_settings(tables, self.settings)})


def remedies(warning: str, tables: Tables) -> list[Remedy]:
    """Gives the changes that a sentence suggests, as the core or a plugin has written it."""
    found = [*_of_settings(warning), *_of_machines(warning, tables)]
    misspelt = _MISSPELT.match(warning)
    if misspelt:
        found.append(Remedy(f'Change it to "{misspelt[3]}"', respelling=(misspelt[1], misspelt[2], misspelt[3])))
    if _OTHER_AIM in warning:
        found.append(Remedy("Aim at short lead times", aim="lead_time"))
    if _MORE_TIME.search(warning):
        found.append(Remedy("Try again for twice as long", needs_more_time=True))
    to_open = dict.fromkeys(table for advice, table in _TABLE_BY_ADVICE.items() if advice in warning)
    return [*found, *(Remedy(f"Open the {table}", table_to_open=table) for table in to_open)]


def _of_settings(warning: str) -> Iterator[Remedy]:
    _, _, fitting_sizes = warning.partition("All can stay whole with")
    pairs = [*_SET.findall(warning), *_SET_IT.findall(warning), *_WITH_VALUE.findall(fitting_sizes)]
    given = {key: value for key, value in pairs if key in SETTINGS}
    if given:
        label = " and ".join(f"{quoted(key)} to {value}" for key, value in given.items())
        values = {key: value if SETTINGS[key].type == "text" else float(value) for key, value in given.items()}
        yield Remedy(f"Set {label}", settings=values)
    for key in dict.fromkeys("".join(groups) for groups in _LEFT_OPEN.findall(warning)):
        if key in SETTINGS and key not in given:
            yield Remedy(f"Set {quoted(key)}…", setting_to_ask=key)


def _of_machines(warning: str, tables: Tables) -> Iterator[Remedy]:
    """A machine's name counts only where it stands as an item of the list, and not inside another or a description."""
    advice = _KIND.search(warning)
    if not advice:
        return
    kind = advice[1] or advice[2]
    for description in descriptions("machine", tables).values():
        warning = warning.replace(f" ({description})", "")
    item = r"(?:\b(?:visit|goes to|on|making)|,) {}(?:,| and \d+ more| shared)"
    named = [name for name in names_of("machine", tables) if re.search(item.format(re.escape(name)), warning)]
    if named:
        what = named[0] if len(named) == 1 else f"these {len(named)}"
        label = f"Share {what}" if kind == "shared" else f"Mark {what} as outside"
        yield Remedy(label, kinds=dict.fromkeys(named, kind))


def _respelt(tables: Tables, kind: str, wrong: str, right: str) -> Tables:
    """Gives the tables with the right name wherever a column of that kind has the wrong one."""
    changed = {}
    for name, table in TABLES.items():
        places = [at for at, column in enumerate(table.columns) if kind in (column.name, column.refers_to)]
        if places:
            changed[name] = [
                tuple(right if at in places and value == wrong else value for at, value in enumerate(row))
                for row in tables[name]
            ]
    return changed
