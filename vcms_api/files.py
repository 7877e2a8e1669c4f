"""Reads and writes shops and results, through the format that a path's ending selects."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from vcms_api.data.reading import Notes, Reading
from vcms_api.data.result import Result, SavedPlans
from vcms_api.data.shop import Shop, build_shop
from vcms_api.data.tables import TABLES
from vcms_api.errors import Fault, InputError, closest
from vcms_api.plugin.options import share_out
from vcms_api.plugin.registry import pick, plugins
from vcms_api.plugin.specs import Format, Model
from vcms_api.scoring import open_case
from vcms_api.writing import file_errors

PathLike = str | os.PathLike[str]
EXAMPLE = "example:"


def load(*paths: PathLike, options: Mapping[str, Any] | None = None, into: Shop | None = None) -> Shop:
    """The shop in one or more files or folders. `example:NAME` is a bundled one.

    `options` go to the file formats. With `into`, single tables or those of a log replace that shop's own,
    and its others stay.
    """
    sources = [_find(path) for path in paths]
    formats = [format_for(path, "read") for path in sources]
    reading = Reading()
    for path, format_, own in zip(sources, formats, share_out(options or {}, formats), strict=True):
        assert format_.read
        try:
            with file_errors(path, "read"):
                reading += format_.read(path, own)
        except InputError as error:
            reading += Reading(faults=error.faults)
    into = None if reading.is_whole_shop else into
    read = {raw.name for raw in reading.tables}
    if kept := [name for name in TABLES if name not in read and getattr(into, name, None)]:
        reading += Reading(notes=Notes(assumed=(f"Kept from the shop as it was: {', '.join(kept)}.",)))
    return build_shop(reading, keep=into)


def save(shop: Shop, path: PathLike) -> None:
    """Writes a shop in the form that the path's ending gives: none for a folder of CSV files."""
    write = format_for(Path(path), "write_shop").write_shop
    assert write
    with file_errors(Path(path), "written"):
        write(shop, Path(path))


def save_result(result: Result, shop: Shop, path: PathLike) -> None:
    """Writes a result in the form that the path's ending gives: none for a folder of CSV files."""
    write = result_format(Path(path)).write_result
    assert write
    with file_errors(Path(path), "written"):
        write(result, shop, Path(path))


def save_formulation(
    shop: Shop,
    path: PathLike,
    *,
    model: str | Model | None = None,
    objective: str | None = None,
    options: Mapping[str, Any] | None = None,
) -> tuple[str, ...]:
    """Writes the integer program for one objective, by default the model's first, as an .lp or .mps file.

    It returns what was assumed, and any warnings.
    """
    write = format_for(Path(path), "write_formulation").write_formulation
    assert write
    case, _ = open_case(shop, model, options or {})
    if "algebra" not in case.model.forms:
        raise InputError(f"The model {case.model.name} has no formulation to write.")
    known = {each.name: each for each in case.model.objectives}
    chosen = pick("objective", objective or next(iter(known)), known)
    problem = case.problem()
    algebra = case.model.forms["algebra"](problem)
    if algebra.denominator:
        raise InputError(f"The objective {chosen.name} is a ratio, which an LP or MPS file cannot hold.")
    if chosen.name not in algebra.objectives:
        raise InputError(f"The objective {chosen.name} is not linear. Use one of: {', '.join(algebra.objectives)}.")
    with file_errors(Path(path), "written"):
        write(algebra, chosen, Path(path))
    partial = ["The formulation of this shop leaves some plans out."] * (algebra.holds == "some plans")
    return (*problem.assumed, *problem.warnings, *case.ignored(), *partial)


def load_plans(path: PathLike) -> SavedPlans:
    """Reads a file that holds a result or a single plan."""
    path = _find(path)
    read = format_for(path, "read_plans").read_plans
    assert read
    with file_errors(path, "read"):
        return read(path)


def result_format(path: Path) -> Format:
    """The format that writes a result to a path. Raises InputError if that cannot work, or would destroy a shop."""
    format_ = format_for(path, "write_result")
    folder = next(parent for parent in (*path.absolute().parents, path.absolute()) if parent.exists())
    if not folder.is_dir() or (path.is_file() and not path.suffix):
        raise InputError(Fault("cannot be written: a file stands where a folder should.", str(path)))
    if holds_shop(path):
        raise InputError(Fault("holds a shop. Save the result somewhere else.", str(path)))
    return format_


def holds_shop(path: Path) -> bool:
    """Whether there are routings at the path, valid or not."""
    with suppress(InputError, OSError):
        format_ = format_for(path, "read")
        assert format_.read
        return any(table.name == "routings" for table in format_.read(path, format_.options()).tables)
    return False


def format_for(path: Path, job: str) -> Format:
    """The format that can do `job`, which names one of its functions, with this path."""
    verb = job.split("_")[0]
    able = {
        ending: format_
        for format_ in reversed(list(plugins().formats.values()))
        if getattr(format_, job)
        for ending in (verb == "write" and format_.write_endings) or format_.endings
    }
    ending = "" if path.is_dir() else path.suffix.lower()
    if ending in able:
        return able[ending]
    choices = ", ".join(sorted(ending or "a folder (no ending)" for ending in able))
    what = f'"{ending}" files' if ending else "a folder"
    raise InputError(Fault(f"cannot {verb} {what} here. Use one of: {choices}.", str(path)))


def _find(given: PathLike) -> Path:
    if isinstance(given, str) and given.startswith(EXAMPLE):
        return pick("example", given.removeprefix(EXAMPLE), plugins().examples).path
    path = Path(given).expanduser()
    with file_errors(path, "read"):
        if path.exists():
            return path
        beside = [entry.name for entry in path.parent.iterdir()] if path.parent.is_dir() else []
    near = closest(path.name, [*beside, *(EXAMPLE + name for name in plugins().examples)])
    if str(given) in plugins().examples:
        near = f"{EXAMPLE}{given}"
    advice = f'Did you mean "{near}"?' if near else "Check the path."
    raise InputError(Fault(f"there is no such file or folder. {advice}", str(path)))
