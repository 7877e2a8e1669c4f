"""Columns of times, in whichever unit the heading, another column, the cells or the user give."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from statistics import median

from vcms_api import plain_name
from vcms_plugins.formats.importer.asking import samples
from vcms_plugins.formats.importer.language.units import (
    CLOCK,
    FIGURE_WITH_UNIT,
    HOURS_IN,
    IN_WORDS,
    RATES,
    WITH_DAYS,
    Measure,
    Unit,
    measure_in,
    unit_named,
    units_stated_in,
)
from vcms_plugins.formats.importer.language.words import words
from vcms_plugins.formats.importer.rows.figures import figure
from vcms_plugins.formats.importer.rows.records import Records, Row
from vcms_plugins.formats.sheets.numbers import rough_figure
from vcms_plugins.formats.sheets.sheet import Typed

_ABOUT = {"setup": {"setup", "set", "rustzeit"}, "labour_time": {"labour", "labor"}, "time": {"run", "cycle"}}
_OTHER_TIMES = {"wait", "move", "queue", "transport", "lead"}
_RATE = "pieces an hour"
_USUAL_HOURS = {"setup": 0.75, "time": 0.1, "labour_time": 0.1}
"""A setup, and a piece, take about so long in a job shop. That only puts the choices of a question in order."""
_USUAL_STEP = 2.0
_MINUTES_IN_A_DAY = 1440
_TOO_LONG_FOR_HOURS = 5.0
"""A column that is headed `time` holds hours. In somebody's own export, figures above this make that doubtful."""


class Durations:
    """Takes clock times and units out of the cells of some roles, which are then plain numbers."""

    def __init__(self, records: Records, roles: Sequence[str]) -> None:
        self._records = records
        self.roles = [role for role in roles if role in records.columns]
        self._units: dict[str, dict[int, Unit]] = {role: {} for role in self.roles}
        """For each role, the unit of each row that has its own, by the row's id."""
        self._has_clocks: set[str] = set()
        self._usual: dict[str, Measure] = {}
        titles = (cell for cell in records.titles if cell not in records.headings)
        self._stated = {unit for cell in titles for unit in units_stated_in(cell)}
        for role in self.roles:
            self._take_clocks(role)
            self._take_units_from_cells(role)
        for role, heading in self._unit_columns():
            self._take_units_from_column(role, heading)

    def heading(self, role: str) -> Measure:
        """Gives what a role's heading says of its figures."""
        return measure_in(self._records.columns[role])

    def has_unit(self, role: str) -> bool:
        """Tells whether anything gives a role's unit."""
        return bool(self._given(role) or self.heading(role).unit or self._units[role])

    def own_units(self, row: Row) -> tuple[Unit | None, ...]:
        """Gives the units that a row has of its own, for each role that has any such."""
        return tuple([units.get(id(row)) for units in self._units.values() if units])

    def hours(self, row: Row, role: str, unit: Unit | None = None) -> float | None:
        """Gives a row's figure times its unit, also where the heading says that it is a rate."""
        value = figure(self._records, row, role)
        if not value:
            return value
        unit = self._units[role].get(id(row)) or unit
        if unit:
            return value * HOURS_IN[unit]
        if role not in self._usual:
            self._usual[role] = self._usual_measure(role)
        usual = self._usual[role]
        return 1 / value if usual.is_rate else value * HOURS_IN[usual.unit or "hours"]

    def _given(self, role: str) -> Unit | None:
        options = self._records.options
        if role == "setup" and options.setup_unit:
            return options.setup_unit
        return options.time_unit or (next(iter(self._stated)) if len(self._stated) == 1 else None)

    def _usual_measure(self, role: str) -> Measure:
        records, heading = self._records, self._records.columns[role]
        unit = self.heading(role).unit or self._given(role)
        if unit is None and not self._is_in_hours_by_its_name(role):
            return self._ask(role)
        if unit not in (None, "hours") or (unit is None and not records.is_own_layout):
            records.assume(f'"{heading}" is in {unit or "hours"}.')
        return Measure(unit)

    def _is_in_hours_by_its_name(self, role: str) -> bool:
        records = self._records
        if plain_name(records.columns[role]) != role or role == "duration" or role in self._has_clocks:
            return False
        others = {self.heading(other).unit for other in self.roles} | self._stated
        others.update(unit for own in self._units.values() for unit in own.values())
        is_plausible = records.is_own_layout or all(self._typical(own) < _TOO_LONG_FOR_HOURS for own in self.roles)
        return others <= {None, "hours"} and not self._units[role] and is_plausible

    def _typical(self, role: str) -> float:
        figures = (rough_figure(row[role]) for row in self._records.rows[:500])
        return median([own for own in figures if own and own > 0] or [0.0])

    def _ask(self, role: str) -> Measure:
        """One question covers all columns without a unit, as they mostly have the same."""
        records = self._records
        bare = [own for own in self.roles if own == role or (not self.has_unit(own) and self._typical(own))]
        if self._can_only_be_seconds(bare):
            records.warn(
                f'"{records.columns[role]}" has no unit. Its figures are so large that they are read as seconds.'
            )
            return Measure("seconds")
        choices = self._choices(bare)
        rows = [row for row in records.rows[:200] if row[role].strip("0.")]
        shown = [
            f'"{records.columns[own]}" ({samples(row.get(f"{own} as written", row[own]) for row in records.rows)})'
            for own in bare
        ]
        text = f"{' and '.join(shown)} {'has' if len(bare) == 1 else 'have'} no unit. What are the times in?"
        if role in self._has_clocks:
            text += " 1:30 is an hour and a half in hours, and a minute and a half in minutes."
        is_setup_alone = bare == ["setup"] and len(self.roles) > 1
        topic = "setup-unit" if is_setup_alone else "time-unit"
        flag = f"{topic.replace('-', '_')}=hours, minutes or seconds"
        shared = self._ask_with_other_grids(topic, list(choices))
        choice = shared or records.ask(topic, text, list(choices), bare, rows, flag)
        records.assume(f"the times without a unit are read as: {choice}.")
        return choices[choice][role]

    def _ask_with_other_grids(self, topic: str, choices: Sequence[str]) -> str | None:
        """The grids of one workbook share a question, if their times are of the same order of magnitude."""
        records = self._records
        is_in_a_workbook = len(records.sheet.names) > 1
        if not (is_in_a_workbook and records.columns.get("time") in records.across and self._typical("time")):
            return None
        workbook = records.sheet.file.removesuffix(records.sheet.names[0])
        magnitude = round(math.log10(self._typical("time")))
        times = samples(row["time"] for row in records.rows)
        addition = (
            f'The answer holds for "{records.sheet.names[0]}" ({times}) too, '
            f"unless {records.asker.id_of(topic)} gets one of its own."
        )
        return records.asker.ask_with_others((workbook, magnitude), topic, choices, addition)

    def _can_only_be_seconds(self, roles: Sequence[str]) -> bool:
        """In minutes, one piece would take more than a day. A job's hours, or a rate, may well be so large."""
        records = self._records
        is_a_duration = "time" in roles and bool({"duration", "time"}.intersection(words(records.columns["time"])))
        is_for_a_piece = is_a_duration and self.heading("time").pieces == 1 and "per" not in records.columns
        return is_for_a_piece and all(self._typical(role) > _MINUTES_IN_A_DAY for role in roles)

    def _choices(self, roles: Sequence[str]) -> dict[str, Mapping[str, Measure]]:
        """Gives the ways to read these roles, with the one that gives the most usual times first."""
        choices: dict[str, Mapping[str, Measure]] = {unit: dict.fromkeys(roles, Measure(unit)) for unit in HOURS_IN}
        if "setup" in roles and len(roles) > 1:
            mixed: list[tuple[Unit, Unit]] = [("hours", "minutes"), ("minutes", "seconds"), ("minutes", "hours")]
            for setup, run in mixed:
                choices[f"setup in {setup}, run in {run}"] = dict.fromkeys(roles, Measure(run)) | {
                    "setup": Measure(setup)
                }

        def oddity(choice: str) -> float:
            hours = {role: self._typical(role) * HOURS_IN[own.unit or "hours"] for role, own in choices[choice].items()}
            usual = {"setup": _USUAL_HOURS["setup"]} if "job" in self._records.columns else _USUAL_HOURS
            far = sum(abs(math.log(own / usual.get(role, _USUAL_STEP))) for role, own in hours.items() if own)
            return far + (0 if choice in HOURS_IN else 2)

        ordered = {choice: choices[choice] for choice in sorted(choices, key=oddity)}
        if list(roles) == ["time"] and "time" not in self._has_clocks:
            rate = {_RATE: {"time": Measure("hours", is_rate=True)}}
            is_likely = not {*RATES, "output", "speed"}.isdisjoint(words(self._records.columns["time"]))
            return {**rate, **ordered} if is_likely else {**ordered, **rate}
        return ordered

    def _take_clocks(self, role: str) -> None:
        clocks = []
        for row in [row for row in self._records.rows if ":" in row[role]]:
            with_days = WITH_DAYS.fullmatch(row[role])
            if with_days:
                row[role] = f"{24 * int(with_days[1]) + int(with_days[2])}:{with_days[3]}:{with_days[4] or '00'}"
            clock = CLOCK.fullmatch(row[role])
            if clock:
                clocks.append((row, clock))
        # A spreadsheet stores a typed 01:30 as 01:30:00, whatever was meant.
        says_seconds = "ss" in words(self._records.columns[role])
        are_stored = all(clock[3] == "00" and (type(row[role]) is Typed or says_seconds) for row, clock in clocks)
        is_retyped = are_stored and any(int(clock[1]) for _, clock in clocks)
        for row, clock in clocks:
            seconds = float((clock[3] or "0").replace(",", "."))
            row[f"{role} as written"] = row[role]
            row[role] = Typed(int(clock[1]) + int(clock[2]) / 60 + seconds / 3600)
            if clock[3] and not is_retyped:
                self._units[role][id(row)] = "hours"
            else:
                self._has_clocks.add(role)

    def _take_units_from_cells(self, role: str) -> None:
        rows = [row for row in self._records.rows if row[role]]
        found = []
        for row in [row for row in rows if not row[role][-1].isdigit()]:
            in_words = IN_WORDS.fullmatch(row[role])
            if in_words and (in_words.groups().count(None) < 2 or row[role].startswith("PT")):  # 1h 30m
                hours, minutes, seconds = (int(own or 0) for own in in_words.groups())
                row[role] = f"{3600 * hours + 60 * minutes + seconds} s"
            with_unit = FIGURE_WITH_UNIT.fullmatch(row[role])
            if with_unit and unit_named(with_unit[2]):
                found.append((row, with_unit))
        # In a shop's own table, times are in hours, and a lone unit is more likely a slip than a habit.
        is_a_habit = len(found) > (1 if self._records.is_own_layout else 0)
        if is_a_habit and len(found) + sum(row[role] in ("0", "-") for row in rows) == len(rows):
            for row, with_unit in found:
                row[role], self._units[role][id(row)] = with_unit[1], unit_named(with_unit[2]) or "hours"

    def _unit_columns(self) -> Iterator[tuple[str, str]]:
        """Each belongs to the time that its heading names, else to the nearest on its left, or alone to all."""
        records = self._records
        found = [heading for heading in records.unread if self.roles and self._holds_units(heading)]
        places = {role: records.headings.index(records.columns[role]) for role in self.roles}
        for heading in found:
            said = words(heading)
            roles = [role for role in self.roles if _ABOUT.get(role, set()).intersection(said)]
            if re.match(r"(?i)vge0\d", heading):
                roles = [role for role in self.roles if words(records.columns[role])[-1:] == said[-1:]]
            elif not roles and len(found) == 1:
                roles = [role for role in self.roles if not self.heading(role).unit]
            elif not roles:
                to_the_left = [role for role in self.roles if places[role] < records.headings.index(heading)]
                roles = sorted(to_the_left, key=places.__getitem__)[-1:]
            yield from ((role, heading) for role in roles)

    def _holds_units(self, heading: str) -> bool:
        profile, said = self._records.fit.profiles[heading], set(words(heading))
        if said & _OTHER_TIMES:
            return False
        if re.search(r"(?i)vge0\d|time.?unit|zeiteinheit", heading):
            return True
        # S and M alone may be small and medium, or metres.
        letters = {value.casefold() for value in profile.counts}
        is_of_a_time = any(said & own for own in _ABOUT.values())
        is_of_seconds = letters == {"s"} and said & {"unit", "un", "einheit", "eh"}
        if letters <= {"s", "m"} and not is_of_a_time and not is_of_seconds:
            return False
        return profile.share(unit_named) > 0.5

    def _take_units_from_column(self, role: str, heading: str) -> None:
        records = self._records
        records.uses[heading] = "the unit of a time"
        records.assume(f'"{records.columns[role]}" has its unit in "{heading}".')
        for row in records.rows:
            text = records.cell(row, heading)
            unit = unit_named(text)
            if unit:
                self._units[role].setdefault(id(row), unit)
            elif text and row[role].strip("0.,"):
                records.fault(row, heading, f'"{text}" is no unit that can be converted. Use H, MIN or S.')
                self._units[role][id(row)] = "hours"
