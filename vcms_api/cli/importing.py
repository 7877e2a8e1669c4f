"""What `vcms import` does: it reads, asks, saves and tells."""

import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from vcms_api.cli.destination import ADDED_TO, Destination
from vcms_api.cli.faults import print_faults
from vcms_api.cli.import_report import print_as_json, print_as_text, print_failure_as_json
from vcms_api.cli.inputs import parse
from vcms_api.cli.mapping_files import mappings_to_add_to, read_mappings, save_mappings
from vcms_api.cli.questions import answer_flag, ask, parse_answers, plain_faults, print_questions, quoted
from vcms_api.data.errors import Fault, InputError, describe
from vcms_api.data.reading import Notes
from vcms_api.data.shop import Shop
from vcms_api.files import loading, saving
from vcms_api.files.loading import Preview
from vcms_api.project.project import ChangedMeanwhile
from vcms_api.system.quiet import prints_to_stderr


@dataclass(frozen=True, kw_only=True)
class Request:
    """The arguments and flags of one `vcms import`."""

    paths: Sequence[str]
    out: str | None
    pairs: Sequence[str]
    scenario: str | None
    answers: Sequence[str]
    mapping: str | None
    save_mapping: str | None
    preview: bool
    replace: bool
    as_json: bool

    @property
    def saves_to(self) -> str | None:
        """The path to which the shop is saved, if it is."""
        return None if self.preview else self.out


def import_(request: Request) -> int:
    """Carries out the import, tells how it went, and gives the exit status."""
    found = Preview(None, Notes())
    try:
        answers = parse_answers(request.answers)
        _check(request)
        while True:
            with prints_to_stderr():
                destination = _destination(request)
                found = _read(request, destination, answers)
            if found.questions and _may_prompt(request):
                question = found.questions[0]
                answers[question.id] = ask(question, found)
                continue
            with suppress(ChangedMeanwhile), prints_to_stderr():  # then the files are laid over the new state
                _save(request, destination, found)
                break
    except InputError as error:
        if request.as_json:
            print_as_json(replace(found, faults=(*found.faults, *error.faults)))
        raise
    except Exception as error:
        if request.as_json:
            print_failure_as_json(f"VCMS or a plugin failed: {describe(error)}")
        raise
    _tell(request, found, answers)
    return 0 if found.shop else 2


def _check(request: Request) -> None:
    """Finds what would stop the saving, before the user has answered anything."""
    if request.out is None and not (request.preview or request.save_mapping):
        raise InputError("Say where the shop goes, with --out shop.vcms. To look first, use --preview.")
    may_prompt = _may_prompt(request)
    with prints_to_stderr():
        if request.saves_to:
            saving.check_shop_path(request.saves_to)
        if request.saves_to and may_prompt:  # a script is spared this reading of the folder, which saving does anyway
            saving.check_shop_folder(request.saves_to)
        if request.save_mapping:
            mappings_to_add_to(request.save_mapping)


def _may_prompt(request: Request) -> bool:
    return not request.as_json and all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))


def _destination(request: Request) -> Destination | None:
    if request.out is None:
        return None
    return Destination(request.out, request.scenario, replace=request.replace)


def _read(request: Request, destination: Destination | None, answers: Mapping[str, str]) -> Preview:
    options = parse(request.pairs)
    project = destination.project if destination else None
    if request.scenario and project is None:
        if not any(map(loading.is_project, request.paths)):
            advice = "Import without --scenario first, into a .vcms project."
            raise InputError(Fault(f"has no scenarios yet. {advice}", request.out))
        options["scenario"] = request.scenario
    mappings = read_mappings(request.mapping) if request.mapping else []
    if project:
        mappings += project.mappings()
    into = destination.shop if destination else None
    found = loading.preview(*request.paths, options=options, into=into, mappings=mappings, answers=answers)
    if plain_faults(found) and into is not None and "routings" in found.tables:
        return replace(found, faults=(*found.faults, Fault(ADDED_TO, request.out)))
    return found


def _save(request: Request, destination: Destination | None, found: Preview) -> None:
    if request.save_mapping:
        save_mappings([sheet.mapping for sheet in found.notes.sheets], request.save_mapping)
    if found.shop and destination and request.saves_to:
        destination.store(found.shop)


def _tell(request: Request, found: Preview, answers: Mapping[str, str]) -> None:
    if request.as_json:
        print_as_json(found)
    elif found.shop or request.preview:
        print_as_text(found, "Check these totals against your own system", in_detail=not request.saves_to)
    if found.questions:
        print_faults(plain_faults(found))
        print_questions(found)
    elif found.shop is None:
        print_faults(found.faults)
    elif not request.as_json:
        _print_what_was_saved(request, found.shop, answers)


def _print_what_was_saved(request: Request, shop: Shop | None, answers: Mapping[str, str]) -> None:
    out = request.saves_to
    is_in_project = out is not None and loading.is_project(out)
    if out is None:
        print("\nNothing was saved.")
    else:
        command = f"vcms solve {quoted(out)}"
        if request.scenario and is_in_project:
            command += f" --scenario {quoted(request.scenario)}"
        if shop and shop.orders and not shop.setting("model"):  # the cheapest cells often make such a shop slower
            command += " --objective lead_time --simulate"
        print(f"\nSaved to {out}. Next: {command}")
    if request.save_mapping:
        print(f"The mapping is in {request.save_mapping}. Use it with --mapping.")
    elif answers and is_in_project:
        print("The project keeps your answers for the next import.")
    elif answers:
        flags = " ".join(answer_flag(question_id, choice) for question_id, choice in answers.items())
        print("Your answers were not kept. A .vcms project keeps them, and so does the same command with:")
        print(f"  {flags} --save-mapping mapping.json")
