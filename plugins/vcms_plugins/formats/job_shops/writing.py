"""Writes a shop as a job shop or a flexible job shop, if that leaves out no rule of its floor."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from vcms_api import Calendar, Fault, InputError, Shop, listing, natural_key, replace_files
from vcms_plugins.floor.data import Floor, read_floor
from vcms_plugins.formats.job_shops.layouts import Step
from vcms_plugins.formats.job_shops.reading import ENDINGS

_HOURS_A_WEEK = 7 * 24


def write_shop(shop: Shop, path: Path) -> None:
    """Writes each order as a job, and each unit as a machine. Names, due dates and weights are left out."""
    floor = read_floor(shop)
    beyond = list(_beyond_the_format(floor))
    if beyond:
        advice = "Save the shop as a project, a workbook or JSON."
        raise InputError(Fault(f"cannot hold this shop's {listing(beyond, len(beyond))}. {advice}", str(path)))
    if not floor.jobs:
        raise InputError(Fault("needs a shop with orders or demand.", str(path)))
    jobs = _jobs(floor)
    steps = [step for job in jobs for step in job]
    sizes = [len(jobs), len(floor.units)]
    if ENDINGS[path.suffix.lower()] == "flexible":
        mean_alternatives = round(sum(map(len, steps)) / len(steps), 2)
        lines = [[*sizes, mean_alternatives], *map(_flexible_line, jobs)]
    elif all(len(step) == 1 for step in steps):
        lines = [[*sizes], *([figure for step in job for pair in step.items() for figure in pair] for job in jobs)]
    else:
        raise InputError(Fault("cannot hold a choice of machines or units. Use the ending .fjs.", str(path)))
    replace_files({path: "".join(" ".join(map(_spelled, line)) + "\n" for line in lines).encode()})


def _beyond_the_format(floor: Floor) -> Iterator[str]:
    options = [option for job in floor.jobs for operation in job.operations for option in operation.options]
    families = Counter((option.machine, option.family) for option in options)
    has_shared_setups = any(option.setup and families[option.machine, option.family] > 1 for option in options)
    rules = {
        "workers": bool(floor.heads),
        "working hours": not all(_is_always_open(unit.calendar) for unit in floor.units),
        "outside machines": "outside" in floor.kinds.values(),
        "shared setups": has_shared_setups and floor.family_setup < 1,
        "waits": any(option.wait for option in options),
        "transfer times": bool(floor.move_hours or floor.handover_hours),
        "releases": any(job.release for job in floor.jobs),
        "assemblies": any(job.feeds for job in floor.jobs),
    }
    return (name for name, applies in rules.items() if applies)


def _is_always_open(calendar: Calendar) -> bool:
    return not calendar.closed and calendar.weekly_hours == _HOURS_A_WEEK


def _jobs(floor: Floor) -> list[list[Step]]:
    """The units count from 0, in the order of their names."""
    numbers = defaultdict(list)
    for number, unit in enumerate(sorted(floor.units, key=lambda unit: natural_key(unit.name))):
        numbers[unit.name].append(number)
    return [
        [
            {
                number: option.setup + operation.pieces * option.time
                for option in operation.options
                for number in numbers[option.machine]
            }
            for operation in job.operations
        ]
        for job in floor.jobs
    ]


def _flexible_line(job: Sequence[Step]) -> list[float]:
    """This format counts its machines from 1."""
    line: list[float] = [len(job)]
    for step in job:
        line.append(len(step))
        for machine, time in step.items():
            line += [machine + 1, time]
    return line


def _spelled(figure: float) -> str:
    return f"{figure:.6f}".rstrip("0").rstrip(".")
