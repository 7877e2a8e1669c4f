"""Finds the installed plugins. One that fails is listed with its error, and the rest work."""

import sys
from collections.abc import Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import entry_points
from typing import Any, TypeVar

import pluggy

from vcms_api.errors import InputError, describe, suggest
from vcms_api.frozen import FrozenDict
from vcms_api.plugin import hooks
from vcms_api.plugin.specs import Example, Format, Method, Model, Solver, Spec

_KINDS: dict[str, type[Spec]] = {"models": Model, "solvers": Solver, "methods": Method, "formats": Format}
T = TypeVar("T")


@dataclass(frozen=True)
class Plugins:
    """All that is registered, by name."""

    models: Mapping[str, Model] = field(default_factory=dict)
    solvers: Mapping[str, Solver] = field(default_factory=dict)
    methods: Mapping[str, Method] = field(default_factory=dict)
    formats: Mapping[str, Format] = field(default_factory=dict)
    errors: Mapping[str, str] = field(default_factory=dict)
    """Why a plugin was left out, by the plugin's name."""

    @property
    def examples(self) -> Mapping[str, Example]:
        return {example.name: example for model in self.models.values() for example in model.examples}


@cache
def plugins() -> Plugins:
    """The installed plugins, loaded on the first call."""
    manager = pluggy.PluginManager("vcms")
    manager.add_hookspecs(hooks)
    found: dict[str, dict[str, Any]] = {kind: {} for kind in _KINDS}
    errors = {}
    # Built-in plugins go first, so that it is the newcomer that loses a clash of names.
    for entry in sorted(entry_points(group="vcms"), key=lambda e: not e.module.startswith("vcms_plugins.")):
        try:
            with redirect_stdout(sys.stderr):
                offered = _offered(manager, entry.load(), entry.value, found)
        except (Exception, SystemExit) as error:
            errors[entry.name] = describe(error)
            continue
        for kind, specs in offered.items():
            found[kind].update(specs)
    return Plugins(**{kind: FrozenDict(specs) for kind, specs in found.items()}, errors=FrozenDict(errors))


def _offered(
    manager: pluggy.PluginManager, plugin: object, name: str, taken: Mapping[str, Mapping[str, Any]]
) -> dict[str, dict[str, Any]]:
    """What one plugin provides. It is asked alone, so that a fault can be laid at its door."""
    try:
        manager.register(plugin, name)
        manager.check_pending()
        offered: dict[str, dict[str, Any]] = {kind: {} for kind in _KINDS}
        for kind, expected in _KINDS.items():
            for specs in getattr(manager.hook, f"vcms_{kind}")():
                for spec in specs:
                    if not isinstance(spec, expected):
                        raise TypeError(f"vcms_{kind} gave {spec!r}, which is no {expected.__name__}")
                    if spec.name in taken[kind]:
                        raise ValueError(f'the name "{spec.name}" is taken among the {kind}')
                    offered[kind][spec.name] = spec
        return offered
    finally:
        if manager.has_plugin(name):
            manager.unregister(name=name)


def pick(kind: str, choice: str | T, among: Mapping[str, T]) -> T:
    """What a name stands for. Anything but a name is taken as it is, so scripts can pass their own."""
    if not isinstance(choice, str):
        return choice
    if choice in among:
        return among[choice]
    if error := plugins().errors.get(choice):
        raise InputError(f'The plugin "{choice}" failed to load: {error}')
    raise InputError(f'There is no {kind} "{choice}". {suggest(choice, among)}')
