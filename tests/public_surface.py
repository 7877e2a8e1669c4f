"""Prints, as JSON, all that a program may rely on: names, signatures, members, hooks, flags and the keys of JSON.

At each release, its output is saved in tests/data/releases. tests/api/test_releases.py holds the code to those files.
"""

import inspect
import io
import json
import sys
import tempfile
from contextlib import chdir, redirect_stdout, suppress
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import typer.main

import vcms_api
import vcms_api.testing
from vcms_api.cli import app, main
from vcms_api.plugin import hooks

OPTIMAL_PLAN = Path(__file__).resolve().parent / "data/small-optimal-plan.json"
JSON_COMMANDS = (
    "import example:small --out shop.vcms",
    "solve shop.vcms --solver known --out plan.json",
    "check shop.vcms plan.json",
    "advise shop.vcms plan.json",
    "diff shop.vcms plan.json plan.json",
    "project shop.vcms",
    "compare example:small --solver known --seeds 1",
    "generate routes --out made.json",
    "plugins",
)
"""They run in this order, in one folder."""


def parameters_of(function):
    """Gives each parameter as its name, its kind and, unless it is required, its default."""
    described = []
    for parameter in inspect.signature(function).parameters.values():
        words = [parameter.name, parameter.kind.name.lower()]
        if isinstance(parameter.default, str | int | float | tuple | None):
            words.append(repr(parameter.default))
        elif parameter.default is not parameter.empty:
            words.append("...")
        described.append(" ".join(words))
    return described


def members_of(class_):
    """Gives the names of the public fields, properties and methods that VCMS itself defines."""
    ours = [base for base in class_.__mro__ if base.__module__.startswith("vcms_api")]
    names = {name for base in ours for name in (*inspect.get_annotations(base), *vars(base))}
    return sorted(name for name in names if not name.startswith(("_", "test_", "pytest_", "model_config")))


def describe_python(small):
    """Gives the names, the signatures, the order of each tuple's fields, and what a subclass must implement."""
    exported = {name: getattr(module, name) for module in (vcms_api, vcms_api.testing) for name in module.__all__}
    exported |= {name: hook for name, hook in vars(hooks).items() if name.startswith("vcms_")}
    comparison = vcms_api.compare({"small": small}, ["known"], seeds=1)
    returned = {
        "plugins()": type(vcms_api.plugins()),
        "compare()": type(comparison),
        "compare().runs[]": type(comparison.runs[0]),
        "compare().table[]": type(comparison.table[0]),
    }
    names, signatures, tuples, abstract = [], {}, {}, {}
    for name, thing in (exported | returned).items():
        names.append(name)
        if inspect.isfunction(inspect.unwrap(thing)):
            signatures[name] = parameters_of(thing)
        if not inspect.isclass(thing):
            continue
        if name in exported and not getattr(thing, "_is_protocol", False):
            with suppress(ValueError):  # a subclass of a built-in type may have no signature
                signatures[name] = parameters_of(thing)
        if issubclass(thing, tuple):
            tuples[name] = list(thing._fields)
        if name in exported:
            abstract[name] = sorted(getattr(thing, "__abstractmethods__", ()))
        for member in members_of(thing):
            names.append(f"{name}.{member}")
            value = getattr(thing, member, None)
            if inspect.isfunction(inspect.unwrap(value)) or inspect.ismethod(value):
                signatures[f"{name}.{member}"] = parameters_of(value)
    for name, table in vcms_api.TABLES.items():
        tuples[f"TABLES[{name}]"] = [column.name for column in table.columns]
    names += [f"SETTINGS[{key}]" for key in vcms_api.SETTINGS]
    names += [f"PLAN_TABLES[{name}]" for name in vcms_api.PLAN_TABLES]
    return {"names": names, "signatures": signatures, "tuples": tuples, "abstract": abstract}


def describe_commands(command, name):
    """Gives, for the command and each one below it, the flags with their defaults and the arguments in order."""
    flags, arguments = [], []
    for parameter in command.params:
        default = "required" if parameter.required else repr(parameter.default)
        if parameter.param_type_name == "argument":
            arguments.append(default)
        else:
            repeats = ", repeatable" if parameter.multiple else ""
            flags += [f"{flag} {default}{repeats}" for flag in parameter.opts]
    described = {name: {"flags": flags, "arguments": arguments}}
    for below, subcommand in getattr(command, "commands", {}).items():
        described |= describe_commands(subcommand, f"{name} {below}")
    return described


def keys_in(data, path=""):
    """Gives the path of each key. An item of a list that is a plugin or an example is told apart by its name."""
    if isinstance(data, dict):
        for key, value in data.items():
            yield f"{path}.{key}"
            if not path.endswith(".options"):  # below an option is pydantic's schema
                yield from keys_in(value, f"{path}.{key}")
    elif isinstance(data, list):
        for item in data:
            name = item["name"] if isinstance(item, dict) and "help" in item else ""
            yield from keys_in(item, f"{path}[{name}]")


def printed_keys(command):
    with (
        redirect_stdout(io.StringIO()) as output,
        mock.patch("sys.argv", ["vcms", *command.split(), "--json"]),
        suppress(SystemExit),
    ):
        main()
    return sorted(set(keys_in(json.loads(output.getvalue()))))


def register_known_solver():
    """Registers a solver that hands in the optimum of example:small, so that nothing is compiled or searched."""
    plan = vcms_api.Plan.from_dict(json.loads(OPTIMAL_PLAN.read_text("utf-8")))
    solver = vcms_api.Solver(name="known", help="Gives the known optimum.", run=lambda job: job.report(plan))
    vcms_api.register(SimpleNamespace(vcms_solvers=vcms_api.hookimpl(lambda: [solver])))


def describe():
    register_known_solver()
    with tempfile.TemporaryDirectory() as folder, chdir(folder), vcms_api.keep_warm():
        small = vcms_api.load("example:small")
        described = describe_python(small)
        described["commands"] = describe_commands(typer.main.get_command(app), "vcms")
        described["json"] = {command: printed_keys(command) for command in JSON_COMMANDS}
    return described


if __name__ == "__main__":
    json.dump(describe(), sys.stdout, indent=1)
    print()
