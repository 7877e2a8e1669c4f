"""The output of `check` and `plugins`."""

from collections.abc import Mapping, Sequence
from typing import Any

from rich.console import Console

from vcms_api.cli.output import bullets, console, figure, heading, print_json, table
from vcms_api.data.score import Score
from vcms_api.files.generating import spell_size
from vcms_api.plugin.registry import API_VERSION, Plugins, plugins
from vcms_api.plugin.sources import plugin_folder
from vcms_api.plugin.specs import Format, Model, Solver, Spec
from vcms_api.reporting.figures import terms_of

_KINDS = ("models", "solvers", "methods", "formats")


def print_scores(scores: Sequence[Score]) -> None:
    out = console()
    if not scores:
        out.print("The file holds no plan.")
    for number, score in enumerate(scores, 1):
        name = f"Plan {number}" if len(scores) > 1 else "The plan"
        out.print(f"{name} keeps every rule." if score.feasible else f"{name} breaks rules.", style="bold")
        rows = []
        for objective, value in score.objectives.items():
            rows.append([objective, figure(value, 4)])
            rows += (
                [f"  {term}", figure(cost, 3)] for term, cost in terms_of(objective, score.objectives, score.terms)
            )
        if rows:
            table(out, ["", ""], rows)
        bullets(out, "Broken", [str(violation) for violation in score.violations])


def list_plugins(*, as_json: bool) -> None:
    (print_json if as_json else _print_plugins)(_describe_plugins(plugins()))


def _describe_plugins(found: Plugins) -> dict[str, Any]:
    return {
        **{kind: [_describe(spec) for spec in getattr(found, kind).values()] for kind in _KINDS},
        "examples": [{"name": name, "help": example.help} for name, example in found.examples.items()],
        "errors": [{"name": name, "error": error} for name, error in found.errors.items()],
        "off": list(found.off),
        "api_version": API_VERSION,
        "folder": str(plugin_folder()),
    }


def _describe(spec: Spec) -> dict[str, Any]:
    described: dict[str, Any] = {"name": spec.name, "help": spec.help}
    if isinstance(spec, Model):
        described["objectives"] = [objective.name for objective in spec.objectives]
    if isinstance(spec, Model) and (generator := spec.generator):
        options = generator.options.model_json_schema()["properties"]
        described["generator"] = {"dimensions": generator.dimensions, "sizes": generator.sizes, "options": options}
    if isinstance(spec, Model | Solver):
        described["forms"] = list(spec.forms)
    if isinstance(spec, Format):
        described["endings"] = list(spec.endings)
    return described | {"options": spec.options.model_json_schema()["properties"]}


def _print_plugins(described: Mapping[str, Any]) -> None:
    out = console()
    for kind in (*_KINDS, "examples"):
        rows = []
        for each in described[kind]:
            objectives = f" Objectives: {', '.join(each['objectives'])}." if "objectives" in each else ""
            rows.append([f"example:{each['name']}" if kind == "examples" else each["name"], each["help"] + objectives])
            rows += [
                [f"  --set {key}", _option_help(schema)]
                for key, schema in each.get("options", {}).items()
                if not schema.get("hidden")
            ]
        heading(out, kind.capitalize())
        table(out, ["", ""], rows, text=2)
    _print_generators(out, described["models"])
    out.print(
        f"\nThe plugin API has version {API_VERSION}. Your own plugins go into {described['folder']}", soft_wrap=True
    )
    bullets(out, "Turned off", described["off"])
    bullets(out, "Failed to load", [f"{each['name']}: {each['error']}" for each in described["errors"]])


def _print_generators(out: Console, models: Sequence[Mapping[str, Any]]) -> None:
    rows = []
    for name, generator in ((model["name"], model["generator"]) for model in models if "generator" in model):
        sizes = ", ".join(f"{number}: {spell_size(size)}" for number, size in enumerate(generator["sizes"], 1))
        rows.append([name, f"--size is {' x '.join(generator['dimensions'])}, or the number of one of these. {sizes}"])
        others = {key: schema for key, schema in generator["options"].items() if key not in generator["dimensions"]}
        rows += [[f"  --set {key}", _option_help(schema)] for key, schema in others.items()]
    heading(out, "For vcms generate")
    table(out, ["", ""], rows, text=2)


def _option_help(schema: Mapping[str, Any]) -> str:
    choices = [str(choice) for kind in schema.get("anyOf", [schema]) for choice in kind.get("enum", ())]
    sentences = [
        schema.get("description", ""),
        f"One of: {', '.join(choices)}." if choices else "",
        f"By default {schema['default']}." if schema.get("default") is not None else "",
    ]
    return " ".join(filter(None, sentences))
