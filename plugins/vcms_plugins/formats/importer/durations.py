"""Columns of times, in whichever unit the heading, another column or the cells themselves give."""

import re
from collections.abc import Iterator
from functools import lru_cache

from vcms_api import plain_name
from vcms_plugins.formats.importer.records import Records, Row
from vcms_plugins.formats.importer.words import HOURS_IN, UNIT_OF, Measure, Unit, measure_in, units_stated_in, words
from vcms_plugins.formats.sheets.sheet import Typed

_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_WITH_UNIT = re.compile(r"([\d.,]+) ?([A-Za-z]+)\.?")
_IN_WORDS = re.compile(
    r"(?i)(?:(\d{1,9}) ?(?:h|hrs?|std)\.? ?)?(?:(\d{1,9}) ?m(?:ins?)?\.? ?)?(?:(\d{1,9}) ?s(?:e[ck]s?)?)?"
)
_ABOUT = {"setup": {"setup", "set", "rustzeit"}, "labour_time": {"labour", "labor"}, "time": {"run", "cycle"}}
_OTHER_TIMES = {"wait", "move", "queue", "transport", "lead"}


def tidy(hours: float) -> float:
    """Without the noise of a conversion."""
    return float(f"{hours:.12g}")


@lru_cache(maxsize=256)
def _unit(text: str) -> Unit | None:
    return UNIT_OF.get(text.casefold().rstrip(".")) or ("minutes" if text.casefold() == "m" else None)


def _are_sizes(heading: str, values: list[str]) -> bool:
    """S and M alone may be small and medium, or metres."""
    letters, said = {value.casefold() for value in values}, set(words(heading))
    is_of_a_time = any(said & own for own in _ABOUT.values()) or (
        letters == {"s"} and said & {"unit", "un", "einheit", "eh"}
    )
    return letters <= {"s", "m"} and not is_of_a_time


class Durations:
    """Takes clock times and units out of the cells, which are then plain numbers."""

    def __init__(self, records: Records, roles: list[str]) -> None:
        self._records, self.roles = records, [role for role in roles if role in records.columns]
        self._units: dict[str, dict[int, Unit]] = {role: {} for role in self.roles}
        self._has_clocks: set[str] = set()
        self._told: set[str] = set()
        above = (cell for cells in records.top for cell in cells if cell not in records.headings)
        self._stated = {unit for cell in above for unit in units_stated_in(cell)}
        for role in self.roles:
            self._split(role)
        for role, heading in self._unit_columns():
            records.used.add(heading)
            self._take_units(role, heading)

    def heading(self, role: str) -> Measure:
        return measure_in(self._records.columns[role])

    def has_unit(self, role: str) -> bool:
        return bool(self._given(role) or self.heading(role).unit or self._units[role])

    def hours(self, row: Row, role: str, unit: Unit | None = None) -> float | None:
        """The figure times its unit, also where it is a rate."""
        figure = self._records.figure(row, role)
        if not figure:
            return figure
        unit = self._units[role].get(row.number) or unit or self._usual(row, role)
        return figure * HOURS_IN[unit]

    def _given(self, role: str) -> Unit | None:
        options = self._records.options
        stated = next(iter(self._stated)) if len(self._stated) == 1 else None
        return (options.setup_unit if role == "setup" else None) or options.time_unit or stated

    def _usual(self, row: Row, role: str) -> Unit:
        records = self._records
        unit = self.heading(role).unit or self._given(role)
        if role in self._told:
            return unit or "hours"
        self._told.add(role)
        is_own = plain_name(records.columns[role]) == role != "duration" and role not in self._has_clocks
        others = {self.heading(other).unit for other in self.roles}.union(*(u.values() for u in self._units.values()))
        if unit is None and not (is_own and others | self._stated <= {None, "hours"} and not self._units[role]):
            option = "setup_unit" if role == "setup" and any(map(self.has_unit, self.roles)) else "time_unit"
            clock = " 1:30 is then an hour and a half, or a minute and a half." * (role in self._has_clocks)
            advice = f"Use --set {option}=hours, minutes or seconds.{clock}"
            records.fault(row, role, f'"{records.cell(row, records.columns[role])}" has no unit. {advice}')
        elif unit not in (None, "hours") or (unit is None and not records.is_plain):
            records.assume(f'"{records.columns[role]}" is in {unit or "hours"}.')
        return unit or "hours"

    def _split(self, role: str) -> None:
        rows, units = [row for row in self._records.rows if row[role]], self._units[role]
        clocks = [(row, clock) for row in rows if ":" in row[role] and (clock := _CLOCK.fullmatch(row[role]))]
        # A spreadsheet stores a typed 01:30 as 01:30:00, whatever was meant.
        is_retyped = any(int(clock[1]) for _, clock in clocks) and all(
            clock[3] == "00" and (type(row[role]) is Typed or "ss" in words(self._records.columns[role]))
            for row, clock in clocks
        )
        for row, clock in clocks:
            row[role] = Typed(int(clock[1]) + int(clock[2]) / 60 + float((clock[3] or "0").replace(",", ".")) / 3600)
            if clock[3] and not is_retyped:
                units[row.number] = "hours"
            else:
                self._has_clocks.add(role)
        for row in (row for row in rows if row[role][-1].isalpha()):
            if (said := _IN_WORDS.fullmatch(row[role])) and said.groups().count(None) < 2:  # 1h 30m
                row[role] = f"{sum(int(n or 0) * each for n, each in zip(said.groups(), (3600, 60, 1), strict=True))} s"
        if any(row[role][-1].isalpha() for row in rows[:20]) or (rows and rows[0][role].endswith(".")):
            found = [(row, own) for row in rows if (own := _WITH_UNIT.fullmatch(row[role])) and _unit(own[2])]
            # In hours by contract, a lone unit is more likely a slip than a habit.
            if len(found) > self._records.is_plain and len(found) + sum(row[role] in ("0", "-") for row in rows) == len(
                rows
            ):
                for row, own in found:
                    row[role], units[row.number] = own[1], _unit(own[2]) or "hours"

    def _unit_columns(self) -> Iterator[tuple[str, str]]:
        """Each belongs to the time that its heading names, else to the nearest on its left, or alone to all."""
        records = self._records
        places = {role: records.headings.index(records.columns[role]) for role in self.roles}
        found = []
        for at, heading in enumerate(records.headings):
            if heading and heading not in records.columns.values() and _OTHER_TIMES.isdisjoint(words(heading)):
                values = [value for row in records.rows[:200] if (value := row.cells[at])]
                is_named = re.search(r"(?i)vge0\d|time.?unit|zeiteinheit", heading)
                if not is_named and _are_sizes(heading, values):
                    continue
                if values and (is_named or 2 * sum(bool(_unit(value)) for value in values) > len(values)):
                    found.append((at, heading))
        for at, heading in found:
            named = [role for role in self.roles if _ABOUT.get(role, set()).intersection(words(heading))]
            if re.match(r"(?i)vge0\d", heading):
                named = [role for role in self.roles if words(records.columns[role])[-1:] == words(heading)[-1:]]
            elif not named and len(found) == 1:
                named = [role for role in self.roles if not self.heading(role).unit]
            elif not named:
                named = sorted((role for role in self.roles if places[role] < at), key=places.__getitem__)[-1:]
            yield from ((role, heading) for role in named)

    def _take_units(self, role: str, heading: str) -> None:
        records, at = self._records, self._records.headings.index(heading)
        records.assume(f'"{records.columns[role]}" has its unit in "{heading}".')
        for row in records.rows:
            if unit := _unit(row.cells[at]):
                self._units[role].setdefault(row.number, unit)
            elif row.cells[at] and row[role].strip("0.,"):
                records.fault(row, heading, f'"{row.cells[at]}" is no unit that can be converted. Use H, MIN or S.')
                self._units[role][row.number] = "hours"
