"""The output of `check` and `plugins`."""

from collections.abc import Mapping, Sequence
from typing import Any

from rich.console import Console

from vcms_api.cli.output import bullets, console, figure, heading, print_json, table
from vcms_api.data.grid import label
from vcms_api.data.score import Score
from vcms_api.files.generating import spell_size
from vcms_api.plugin.analyses import Analysis
from vcms_api.plugin.registry import API_VERSION, Plugins, plugins
from vcms_api.plugin.sources import plugin_folder
from vcms_api.plugin.specs import Format, Model, SheetForm, Solver, Spec, Term
from vcms_api.reporting.figures import terms_of

_KINDS = ("models", "terms", "solvers", "methods", "analyses", "formats", "sheet_forms")
_ABOUT_A_PLAN = {"unused": "", "optional": " It can look at a plan.", "needed": " It needs a plan."}


def print_scores(scores: Sequence[Score]) -> None:
    """Prints each plan's objectives and terms, and the rules that it breaks."""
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
    """Prints all that is registered, with its options, and the plugins that are off or failed to load."""
    described = _describe_plugins(plugins())
    if as_json:
        print_json(described)
    else:
        _print_plugins(described)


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
    if isinstance(spec, Model) and spec.generator:
        generator = spec.generator
        options = generator.options.model_json_schema()["properties"]
        described["generator"] = {"dimensions": generator.dimensions, "sizes": generator.sizes, "options": options}
    if isinstance(spec, Model | Solver):
        described["forms"] = list(spec.forms)
    if isinstance(spec, Term):
        described["model"] = spec.model
    if isinstance(spec, Format):
        described["endings"] = list(spec.endings)
    if isinstance(spec, Analysis):
        described |= {"title": spec.title, "result": spec.result, "is_quick": spec.is_quick}
    if isinstance(spec, SheetForm):
        described |= {"table": spec.table, "roles": [role.name for role in spec.roles]}
    return described | {"options": spec.options.model_json_schema()["properties"]}


def _print_plugins(described: Mapping[str, Any]) -> None:
    out = console()
    for kind in (*_KINDS, "examples"):
        rows = []
        for each in described[kind]:
            rows.append([f"example:{each['name']}" if kind == "examples" else each["name"], _help(each)])
            rows += [
                [f"  --set {key}", _option_help(schema)]
                for key, schema in each.get("options", {}).items()
                if not schema.get("hidden")
            ]
        if rows:
            heading(out, label(kind))
            table(out, ["", ""], rows, text=2)
    _print_generators(out, described["models"])
    out.print(
        f"\nThe plugin API has version {API_VERSION}. Your own plugins go into {described['folder']}", soft_wrap=True
    )
    bullets(out, "Turned off", described["off"])
    bullets(out, "Failed to load", [f"{each['name']}: {each['error']}" for each in described["errors"]])


def _help(described: Mapping[str, Any]) -> str:
    text: str = described["help"]
    if "objectives" in described:
        return f"{text} Objectives: {', '.join(described['objectives'])}."
    if "roles" in described:
        return f"{text.rstrip('.')}. It fills {described['table']} from: {', '.join(described['roles'])}."
    return text + _ABOUT_A_PLAN.get(described.get("result", ""), "")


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
