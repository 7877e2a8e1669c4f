"""How the hours and units of a schedule read."""

from vcms_api.data.grid import rounded, shown
from vcms_api.data.timetable import Task, Timetable


def in_hours(hours: float) -> str:
    """Gives a text such as `7.5 h`."""
    return f"{shown(rounded(hours))} h"


def unit_names(timetable: Timetable) -> dict[tuple[str, int], str]:
    """Names each unit, such as `Mill #2`. The only unit of a machine needs no number."""
    several = {unit.name for unit in timetable.units if unit.number > 1}
    return {
        (unit.name, unit.number): f"{unit.name} #{unit.number}" if unit.name in several else unit.name
        for unit in timetable.units
    }


def unit_of(task: Task) -> tuple[str, int]:
    """Gives the machine and the number of a task's unit."""
    return task.machine, task.unit
