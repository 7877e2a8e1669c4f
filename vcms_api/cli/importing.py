"""The commands that make a shop: import, template and generate."""

import json
from collections.abc import Sequence
from pathlib import Path

from vcms_api import generating, loading, saving
from vcms_api.cli.inputs import foreign_sheet, parse
from vcms_api.cli.output import bullets, console, figure, grid, print_json, table
from vcms_api.data.mappings import SheetMapping
from vcms_api.data.shop import Shop
from vcms_api.data.tables import TABLES
from vcms_api.errors import Fault, InputError
from vcms_api.loading import Preview
from vcms_api.project.project import Project
from vcms_api.quiet import prints_to_stderr
from vcms_api.reporting.grid import Grid
from vcms_api.writing import file_errors, replace_files

_FIRST_ROWS = 5
_ADDED_TO = "is added to, as it exists. To overwrite it with the new files alone, use --replace."


def import_(
    paths: Sequence[str], out: str | None, pairs: Sequence[str], scenario: str | None, *,
    mapping: str | None, save_mapping: str | None, preview: bool, replace: bool, as_json: bool,
) -> None:  # fmt: skip
    if out is None and not (preview or save_mapping):
        raise InputError("Say where the shop goes, with --out shop.vcms. To look first, use --preview.")
    with prints_to_stderr():
        options, project = parse(pairs), _project_at(out)
        if scenario and any(map(loading.is_project, paths)) and project is None:
            options, scenario = options | {"scenario": scenario}, None
        if scenario and project is None:
            raise InputError(Fault("has no scenarios yet. Import without --scenario first, into a .vcms project.", out))
        mappings = [*(_read_mappings(mapping) if mapping else ()), *(project.mappings() if project else ())]
        into = None if replace or out is None else _shop_at(out, project, scenario)
        found = loading.preview(*paths, options=options, into=into, mappings=mappings)
        if save_mapping:
            _write_mappings(found, Path(save_mapping))
        if found.shop and out and not preview:
            _store(found.shop, out, project, scenario)
    if found.shop or (preview and not as_json):
        _print(found, "Check these totals against your own system", preview=preview or not out, as_json=as_json)
    if found.faults:
        raise InputError(*found.faults, *[Fault(_ADDED_TO, out)] * (into is not None and "routings" in found.tables))
    if not as_json:
        follow = f" --scenario {json.dumps(scenario, ensure_ascii=False)}" * bool(scenario)
        print("\nNothing was saved." if preview or not out else f"\nSaved to {out}. Next: vcms solve {out}{follow}")
        print(f"The mapping is in {save_mapping}. Use it with --mapping.\n" * bool(save_mapping), end="")


def _project_at(out: str | None) -> Project | None:
    if out is None:
        return None
    loading.format_for(Path(out), "write_shop")
    return Project(out) if loading.is_project(out) and Path(out).exists() and Path(out).stat().st_size else None


def _shop_at(out: str, project: Project | None, scenario: str | None) -> Shop | None:
    """What an import is laid over. A new scenario begins as the shop itself."""
    try:
        if project:
            name = scenario if scenario in project.scenarios() else None
            return project.shop(name) if project.tables(name)["routings"] else None
        if loading.is_project(out) or not (Path(out).is_file() or "routings" in loading.tables_at(Path(out))):
            return None
        shop = loading.load(out)
    except InputError as error:
        raise InputError(*error.faults, Fault(_ADDED_TO, out)) from None
    if Path(out).is_file() and (source := foreign_sheet(shop)):
        raise InputError(Fault(f"would lose what is your own in {source}. Choose another name, or use --replace.", out))
    return shop


def _store(shop: Shop, out: str, project: Project | None, scenario: str | None) -> None:
    read = (sheet.mapping for sheet in shop.notes.sheets)
    mappings = [each for each in read if each.options or any(role != name for role, name in each.columns.items())]
    if project and scenario and scenario not in project.scenarios():
        project.add_scenario(scenario, shop, mappings=mappings)
    elif project:
        project.save(shop, scenario=scenario, mappings=mappings)
    elif loading.is_project(out):
        Project.create(out, shop, mappings=mappings)
    else:
        saving.save(shop, out)


def _read_mappings(path: str) -> list[SheetMapping]:
    if loading.is_project(path):
        return list(Project(path).mappings())
    try:
        with file_errors(Path(path), "read"):
            data = json.loads(Path(path).read_bytes())
    except json.JSONDecodeError as error:
        raise InputError(Fault(f"is not valid JSON at line {error.lineno}: {error.msg}.", path)) from None
    except UnicodeError:
        raise InputError(Fault("is not JSON. --save-mapping writes a mapping.", path)) from None
    return [SheetMapping.from_dict(each, file=path) for each in (data if isinstance(data, list) else [data])]


def _write_mappings(found: Preview, path: Path) -> None:
    if path.suffix.lower() != ".json" or (path.exists() and loading.tables_at(path)):
        raise InputError(Fault("cannot take the mapping. Name a new file that ends in .json.", str(path)))
    text = json.dumps([sheet.mapping.to_dict() for sheet in found.notes.sheets], indent=2, ensure_ascii=False)
    with file_errors(path, "written"):
        replace_files({path: f"{text}\n".encode()})


def _print(found: Preview, title: str, *, preview: bool, as_json: bool) -> None:
    notes = found.notes
    if as_json:
        sheets = [
            sheet.mapping.to_dict()
            | {"header_row": sheet.header_row, "rows_read": sheet.rows_read, "skipped": dict(sheet.skipped)}
            for sheet in notes.sheets
        ]
        print_json({"totals": found.totals, "assumed": notes.assumed, "warnings": notes.warnings, "sheets": sheets})
        return
    out = console()
    out.print(title, style="bold")
    table(
        out,
        ["", ""],
        ([figure(n), name.removesuffix("s") if n == 1 else name] for name, n in found.totals.items()),
        text=0,
    )
    for sheet in notes.sheets if preview else ():
        roles = {heading: role for role, heading in sheet.mapping.columns.items()}
        rows = [
            (h, roles.get(h), ", ".join(row[at] for row in sheet.top[:3] if at < len(row) and row[at]))
            for at, h in enumerate(sheet.mapping.headings)
            if h
        ]
        said = (
            f"{sheet.mapping.source}: {sheet.tables[sheet.mapping.table].lower()}, headings in row {sheet.header_row}"
        )
        grid(out, Grid(said, ("Heading", "Role", "First values"), tuple(rows)), 25)
    for name in found.tables if preview and found.shop else ():
        top = getattr(found.shop, name)[:_FIRST_ROWS]
        used = [at for at in range(len(TABLES[name].columns)) if any(row[at] is not None for row in top)]
        first = [tuple(f"{row[at]:.6g}" if isinstance(row[at], float) else row[at] for at in used) for row in top]
        said = f"{name}, as it will be: {len(top)} of {len(getattr(found.shop, name)):,} rows"
        grid(out, Grid(said, tuple(TABLES[name].column_names[at] for at in used), tuple(first)))
    bullets(out, "Warnings", notes.warnings)
    bullets(out, "Assumed", notes.assumed)


def _refuse_to_overwrite(out: str, replace: bool) -> None:
    if not replace and (Path(out).is_file() or "routings" in loading.tables_at(Path(out))):
        raise InputError(Fault("exists. Choose another name, or overwrite it with --replace.", out))


def template(model: str | None, out: str, *, replace: bool) -> None:
    _refuse_to_overwrite(out, replace)
    saving.save_template(out, model=model)
    print(f"Saved to {out}. Its first sheet explains the others. Fill it in, and then: vcms solve {out}")


def generate(model: str, size: str, seed: int, pairs: Sequence[str], out: str, *, replace: bool, as_json: bool) -> None:
    with prints_to_stderr():
        loading.format_for(Path(out), "write_shop")
        _refuse_to_overwrite(out, replace)
        shop = generating.generate(model, size, seed=seed, options=parse(pairs))
        saving.save(shop, out)
    _print(Preview(shop, shop.notes), f"A made-up shop for the {model} model", preview=False, as_json=as_json)
    print(f"\nSaved to {out}. Next: vcms solve {out}\n" * (not as_json), end="")
