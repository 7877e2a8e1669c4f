"""Reads and writes the files of --mapping and --save-mapping."""

import json
from collections.abc import Sequence
from pathlib import Path

from vcms_api.data.errors import Fault, InputError
from vcms_api.data.mappings import SheetMapping
from vcms_api.files import loading
from vcms_api.project.project import Project
from vcms_api.system.locking import locked
from vcms_api.system.writing import check_replaceable, file_errors, replace_files


def read_mappings(path: str) -> list[SheetMapping]:
    """Gives the mappings in a JSON file or a project."""
    if loading.is_project(path):
        return list(Project(path).mappings())
    try:
        with file_errors(Path(path), "read"):
            data = json.loads(Path(path).read_bytes())
    except json.JSONDecodeError as error:
        raise InputError(Fault(f"is not valid JSON at line {error.lineno}: {error.msg}.", path)) from None
    except (ValueError, RecursionError):
        raise InputError(Fault("is not JSON. --save-mapping writes a mapping.", path)) from None
    return [SheetMapping.from_dict(each, file=path) for each in (data if isinstance(data, list) else [data])]


def mappings_to_add_to(path: str) -> list[SheetMapping]:
    """Gives the mappings that the file holds already. It raises InputError if the file cannot take any."""
    file = Path(path)
    refusal = Fault("cannot take the mapping. Name a new file that ends in .json, or one that holds mappings.", path)
    if file.suffix.lower() != ".json":
        raise InputError(refusal)
    with file_errors(file, "written"):
        check_replaceable(file)
    if not file.exists() or not file.stat().st_size:
        return []
    try:
        return read_mappings(path)
    except InputError:
        raise InputError(refusal) from None


def save_mappings(mappings: Sequence[SheetMapping], path: str) -> None:
    """Saves the mappings ahead of those that the file has for other sheets, since the first that fits is used."""
    sources = {mapping.source for mapping in mappings}
    with locked(Path(path)), file_errors(Path(path), "written"):
        others = [mapping for mapping in mappings_to_add_to(path) if mapping.source not in sources]
        text = json.dumps([mapping.to_dict() for mapping in (*mappings, *others)], indent=2, ensure_ascii=False)
        replace_files({Path(path): f"{text}\n".encode()})
