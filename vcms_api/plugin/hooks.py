"""The hooks. A plugin is a module, named in the entry-point group `vcms`, that implements any of them."""

from collections.abc import Iterable

import pluggy

from vcms_api.data.declarations import NewColumn, NewTable
from vcms_api.plugin.analyses import Analysis
from vcms_api.plugin.specs import Format, Method, Model, SheetForm, Solver, Term

hookimpl = pluggy.HookimplMarker("vcms")
hookspec = pluggy.HookspecMarker("vcms")


@hookspec
def vcms_models() -> Iterable[Model]:  # type: ignore[empty-body]
    """The plugin's models."""


@hookspec
def vcms_terms() -> Iterable[Term]:  # type: ignore[empty-body]
    """The costs and limits that the plugin adds to a model."""


@hookspec
def vcms_solvers() -> Iterable[Solver]:  # type: ignore[empty-body]
    """The plugin's solvers."""


@hookspec
def vcms_methods() -> Iterable[Method]:  # type: ignore[empty-body]
    """The plugin's methods for several objectives."""


@hookspec
def vcms_formats() -> Iterable[Format]:  # type: ignore[empty-body]
    """The plugin's file formats."""


@hookspec
def vcms_sheet_forms() -> Iterable[SheetForm]:  # type: ignore[empty-body]
    """The plugin's kinds of sheet for the import."""


@hookspec
def vcms_analyses() -> Iterable[Analysis]:  # type: ignore[empty-body]
    """The plugin's analyses."""


@hookspec
def vcms_tables() -> Iterable[NewTable | NewColumn]:  # type: ignore[empty-body]
    """The tables and columns that the plugin adds to shops and plans."""
