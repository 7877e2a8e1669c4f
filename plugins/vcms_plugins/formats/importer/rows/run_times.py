"""The times of a step, as hours a lot and hours a piece: from rates, base quantities and codes."""

import re
from statistics import median
from typing import Literal

from vcms_api import plain_name
from vcms_plugins.formats.importer.language.headings import is_one_of
from vcms_plugins.formats.importer.language.units import HOURS_IN, Measure, measure_of_code
from vcms_plugins.formats.importer.language.words import PER, phrase, words
from vcms_plugins.formats.importer.rows.durations import Durations
from vcms_plugins.formats.importer.rows.figures import figure, respell
from vcms_plugins.formats.importer.rows.findings import Step
from vcms_plugins.formats.importer.rows.records import Records, Row, name_rows
from vcms_plugins.formats.sheets.numbers import rough_figure, tidy

_BASES = {"E": "1", "C": "100", "M": "1000", "T": "10000"}
_FOR_A_JOB = re.compile(r"est\w* ?(run|prod) ?h|total|job|o per s|outstanding|remaining|\bload\b|\bwork$")
_USUAL_LOT = "lot size, batch size, losgrosse"
_A_LOT_TAKES_LONGER = 10
_FOR_A_LOT, _FOR_A_PIECE = "for a whole lot", "for one piece, like the others"
_BEARS_ON_TIMES = ("setup", "time", "total_time", "labour_time", "per", "code")
_ONE_PIECE = ("", "0", "1")


class RunTimes:
    """Works out the times of each row of a routing."""

    def __init__(self, records: Records) -> None:
        self._records, columns = records, records.columns
        self._durations = Durations(records, ["time", "setup", "labour_time", "total_time"])
        self._known: dict[tuple[str | None, ...], tuple[float | None, float | None, float | None]] = {}
        """Many rows have the same figures, whose times are worked out once."""
        if "per" in columns and any(row["per"].isalpha() for row in records.rows):
            for row in records.rows:
                row["per"] = _BASES.get(row["per"].upper(), row["per"])
        respell(records, [role for role in (*self._durations.roles, "per", "quantity") if role in columns])
        self._run = next((role for role in ("time", "total_time") if role in columns), None)
        self._usual = self._durations.heading(self._run) if self._run else Measure()
        is_base_sure = "per" in columns and not is_one_of(columns["per"], _USUAL_LOT)
        if is_base_sure and self._run and self._usual.pieces == 1 and PER.isdisjoint(words(columns[self._run])):
            self._usual = self._usual._replace(pieces=None)  # a piece time may be for a hundred pieces too
        self.is_for = self._what_it_is_for()
        """What a run time is for. It is None where only the quantities of the jobs can show it."""
        if self.is_for == "piece" and self._run == "time" and "code" not in columns and not self._usual.pieces:
            self._ask_about_lots()
        if self.is_for == "piece" and "per" in columns and self._run and not self._usual.pieces:
            self._tell_of_bases(columns[self._run], is_sure=is_base_sure)

    def _what_it_is_for(self) -> Literal["piece", "job"] | None:
        records, columns = self._records, self._records.columns
        if self._run is None:
            return "piece"
        if records.options.time_for:
            return records.options.time_for
        heading = columns[self._run]
        if self._run == "total_time":
            return "job" if columns.keys() & {"job", "quantity"} else "piece"
        if "job" not in columns or self._usual.pieces or self._usual.is_fixed:
            return "piece"
        if _FOR_A_JOB.search(phrase(heading)):
            return "job"
        is_as_saved = plain_name(heading) == "time" and records.is_own_layout
        return "piece" if is_as_saved or columns.keys() & {"code", "per"} else None

    def _ask_about_lots(self) -> None:
        """A column of two unknown words that parts short times from very long ones may say piece and lot."""
        records = self._records
        if "time" not in records.fit:
            return
        for own in records.unexplained:
            if len(own.counts) != 2 or not own.is_wording or own.filled < 0.9:
                continue
            times: dict[str, list[float]] = {word: [] for word in own.counts}
            for word, time in zip(own.cells, records.fit["time"].cells, strict=True):
                if word and rough_figure(time):
                    times[word].append(rough_figure(time) or 0.0)
            short, long = sorted(times, key=lambda word: median(times[word] or [0.0]))
            if not times[short] or median(times[long]) < _A_LOT_TAKES_LONGER * median(times[short]):
                continue
            text = f'The rows with "{long}" in "{own.heading}" have far longer times. What are those for?'
            rows = [row for row in records.rows if records.cell(row, own.heading) == long]
            if records.ask("lot-times", text, [_FOR_A_LOT, _FOR_A_PIECE], ["time", own.heading], rows) == _FOR_A_LOT:
                records.uses[own.heading] = "tells times for a lot from those for a piece"
                for row in rows:
                    row["code"] = "per lot"
            return

    def _tell_of_bases(self, heading: str, *, is_sure: bool) -> None:
        records, base = self._records, self._records.columns["per"]
        has_bases = any(row["per"] not in _ONE_PIECE for row in records.rows)
        bare = [row.number for row in records.rows if row["time"] and not row["per"]]
        if bare and has_bases:
            records.warn(f'"{base}" is empty in {name_rows(bare)}, so the time there is for one piece.')
        # A lot size may as well be what is usually made.
        tell = records.assume if is_sure or not has_bases else records.warn
        tell(f'"{heading}" is for as many pieces as "{base}" says. If it is for one, use --set per_column=')

    def fill_in(self, step: Step) -> None:
        """Gives a step the times of its row. A whole job's run time is left so, as its quantity may be elsewhere."""
        row = step.row
        cells = (*map(row.get, _BEARS_ON_TIMES), *self._durations.own_units(row))
        if cells in self._known:
            step.setup, step.time, step.labour_time = self._known[cells]
            return
        faults = len(self._records.faults)
        self._work_out(step)
        if len(self._records.faults) == faults:
            self._known[cells] = step.setup, step.time, step.labour_time

    def _work_out(self, step: Step) -> None:
        row = step.row
        if row["setup"]:
            step.setup = self._durations.hours(row, "setup")
        if self._run and row[self._run]:
            self._fill_in_run(step, self._run)
        if row["labour_time"]:
            hours = self._durations.hours(row, "labour_time")
            measure = self._durations.heading("labour_time")
            step.labour_time = None if hours is None else self._a_piece(row, hours, measure, is_coded=False)
        if not self._records.is_own_layout:
            step.setup = step.setup and tidy(step.setup)
            if self.is_for == "piece":
                step.time = step.time and tidy(step.time)
                step.labour_time = step.labour_time and tidy(step.labour_time)

    def _fill_in_run(self, step: Step, role: str) -> None:
        row = step.row
        measure = self._measure(row)
        is_coded = measure is not self._usual
        hours = self._durations.hours(row, role, measure.unit if is_coded else None)
        if hours is None:
            return
        if role == "total_time" and self.is_for == "job":
            step.time = max(0.0, hours - (step.setup or 0.0))
        elif measure.is_fixed and self.is_for == "piece" and (is_coded or not row["per"]):
            step.setup, step.time = (step.setup or 0.0) + hours, 0.0
        else:
            step.time = self._a_piece(row, hours, measure, is_coded=is_coded)

    def _a_piece(self, row: Row, hours: float, measure: Measure, *, is_coded: bool) -> float:
        if self.is_for != "piece":
            return hours
        if measure.is_rate:
            return hours and HOURS_IN[measure.unit or "hours"] ** 2 / hours
        if measure.pieces and (measure.pieces > 1 or not is_coded):
            return hours / measure.pieces
        return hours / (figure(self._records, row, "per") or 1.0)  # ERP systems write 0 for one piece

    def _measure(self, row: Row) -> Measure:
        if not row["code"] or self.is_for != "piece":
            return self._usual
        measure = measure_of_code(row["code"])
        if measure is None:
            advice = "Use HP, MP, PH, PM or HR, or words such as Min/Part, Parts/Hr and per lot."
            self._records.fault(row, "code", f'"{row["code"]}" is no known way to state a time. {advice}')
            return Measure("hours")
        return measure
