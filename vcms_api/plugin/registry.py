"""All plugins, by name. One that fails is listed with its error, and the rest work."""

import sys
import threading
from collections.abc import Iterator, Mapping
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from importlib.metadata import EntryPoint
from typing import Any, TypeVar

import pluggy

from vcms_api.data import catalogue
from vcms_api.data.declarations import Declaration
from vcms_api.data.errors import InputError, describe, suggest
from vcms_api.data.frozen import FrozenDict
from vcms_api.plugin import hooks, sources
from vcms_api.plugin.analyses import Analysis
from vcms_api.plugin.goal import Objective
from vcms_api.plugin.specs import Example, Format, Method, Model, Options, SheetForm, Solver, Spec, Term
from vcms_api.system.quiet import prints_to_stderr

API_VERSION = 2
"""It goes up with each release that adds to the API. A plugin states the least that it needs as `VCMS_API`."""
_KINDS: dict[str, type[Spec]] = {
    "models": Model,
    "solvers": Solver,
    "methods": Method,
    "formats": Format,
    "sheet_forms": SheetForm,
    "analyses": Analysis,
    "terms": Term,
}
_PICKED: dict[str, type] = {
    "model": Model,
    "solver": Solver,
    "method": Method,
    "format": Format,
    "analysis": Analysis,
    "objective": Objective,
}
"""What a script may pass in place of a name."""
_PATIENCE = 20.0
"""Seconds that a plugin may take to load."""
_LOADER = "loading a plugin"
_lock = threading.RLock()
_carried_terms: ContextVar[tuple[Term, ...] | None] = ContextVar("terms", default=None)
Offer = Spec | Declaration
T = TypeVar("T")


@dataclass(frozen=True)
class Plugins:
    """All that is registered, by name."""

    models: Mapping[str, Model] = field(default_factory=FrozenDict)
    solvers: Mapping[str, Solver] = field(default_factory=FrozenDict)
    methods: Mapping[str, Method] = field(default_factory=FrozenDict)
    formats: Mapping[str, Format] = field(default_factory=FrozenDict)
    errors: Mapping[str, str] = field(default_factory=FrozenDict)
    """Why a plugin was left out, by the plugin's name."""
    off: tuple[str, ...] = ()
    """The plugins that the user has turned off."""
    sheet_forms: Mapping[str, SheetForm] = field(default_factory=FrozenDict)
    analyses: Mapping[str, Analysis] = field(default_factory=FrozenDict)
    tables: Mapping[str, Declaration] = field(default_factory=FrozenDict)
    """The tables and columns that plugins add, by names such as "shop.machines.kwh"."""
    terms: Mapping[str, Term] = field(default_factory=FrozenDict)

    @property
    def examples(self) -> Mapping[str, Example]:
        """The example shops of all models, by name."""
        return {example.name: example for model in self.models.values() for example in model.examples}


class _State:
    installed: Plugins | None = None
    current = Plugins()
    """With those that a script has registered."""


def plugins() -> Plugins:
    """Gives the installed plugins, which it loads on the first call, and those that were registered.

    A plugin that fails to load raises nothing here. It is left out, and its reason stands in `errors`.
    """
    if threading.current_thread().name == _LOADER:  # a plugin may ask, while it loads, for those before it
        return _State.current
    with _lock:
        if _State.installed is None:
            _State.installed = Plugins()
            try:
                with prints_to_stderr():
                    _load_all()
            except BaseException:
                _State.installed, _State.current = None, Plugins()
                raise
            _State.installed = _State.current
            catalogue.before_reading(None)
        return _State.current


def terms_in_force() -> tuple[Term, ...]:
    """Gives the terms that the plugins add, or those of the process for which this one works."""
    carried = _carried_terms.get()
    return tuple(plugins().terms.values()) if carried is None else carried


@contextmanager
def carrying(terms: tuple[Term, ...]) -> Iterator[None]:
    """Puts another process's terms in force in this thread. A script may have registered them only there."""
    token = _carried_terms.set(terms)
    try:
        yield
    finally:
        _carried_terms.reset(token)


def _load_for_tables() -> None:
    """Loads the plugins, unless it is one's own import that reads the tables: it would be found without its hooks."""
    if threading.current_thread().name == _LOADER:
        return
    if _State.installed is not None or not sources.is_importing_a_plugin():
        plugins()


catalogue.before_reading(_load_for_tables)


def register(*things: object) -> None:
    """Adds things such as models and solvers, or a module with hooks, to this process without installing them.

    One that was registered before under the same name is replaced, so a notebook's cell can be run again.
    It raises InputError for a thing that is no plugin, or whose name an installed plugin has taken.
    """
    plugins()
    try:
        specs = [spec for thing in things for spec in ([thing] if isinstance(thing, Offer) else _offered(thing))]
        _State.current = _with(_State.current, specs, taken=_State.installed or Plugins())
    except (TypeError, ValueError, pluggy.PluginValidationError) as error:
        raise InputError(f"It cannot be registered: {error}.") from None


def _load_all() -> None:
    errors: dict[str, str] = {}
    entries, off = sources.find(errors), sources.turned_off()
    for entry in (entry for entry in entries if entry.name not in off):
        try:
            specs = _offered(entry.load()) if sources.is_built_in(entry) else _load_patiently(entry)
            _State.current = _with(_State.current, specs, taken=_State.current)
        except (Exception, SystemExit) as error:
            errors[entry.name] = describe(error)
    names = tuple(entry.name for entry in entries if entry.name in off)
    _State.current = replace(_State.current, errors=FrozenDict(errors), off=names)


def _load_patiently(entry: EntryPoint) -> list[Offer]:
    """In a thread, which is left behind if it hangs."""
    if entry.module in sys.modules:  # if its own import has led here, another thread would wait for that to end
        return _offered(entry.load())
    answer: Future[list[Offer]] = Future()

    def load() -> None:
        try:
            specs = _offered(entry.load())
            for spec in specs:
                if isinstance(spec, Spec):
                    spec.options.model_json_schema()  # every listing and form needs it
            answer.set_result(specs)
        except BaseException as error:
            answer.set_exception(error)

    thread = threading.Thread(target=load, name=_LOADER, daemon=True)
    thread.start()
    thread.join(_PATIENCE)
    if not answer.done():
        raise TimeoutError(f"it did not load within {_PATIENCE:g} s. Turn it off with: vcms plugins off {entry.name}")
    return answer.result()


def _offered(plugin: object) -> list[Offer]:
    """What one plugin provides. It is asked alone, so that a fault can be laid at its door."""
    needs = getattr(plugin, "VCMS_API", 1)
    if not isinstance(needs, int) or not 1 <= needs <= API_VERSION:
        raise ValueError(f"it needs version {needs!r} of the plugin API, and this VCMS has {API_VERSION}")
    manager = pluggy.PluginManager("vcms")
    manager.add_hookspecs(hooks)
    manager.register(plugin)
    manager.check_pending()
    offered: list[Offer] = []
    for kind, expected in _KINDS.items():
        for spec in (spec for specs in getattr(manager.hook, f"vcms_{kind}")() for spec in specs):
            if not isinstance(spec, expected):
                raise TypeError(f"vcms_{kind} gave {spec!r}, which is no {expected.__name__}")
            offered.append(spec)
    for declaration in (own for given in manager.hook.vcms_tables() for own in given):
        if not isinstance(declaration, Declaration):
            raise TypeError(f"vcms_tables gave {declaration!r}, which is no NewTable or NewColumn")
        offered.append(declaration)
    if not manager.get_hookcallers(plugin):
        raise ValueError("it has no hook. Mark a function such as vcms_solvers with @hookimpl")
    return offered


def _with(known: Plugins, offers: list[Offer], *, taken: Plugins) -> Plugins:
    known = _with_specs(known, [offer for offer in offers if isinstance(offer, Spec)], taken=taken)
    new = {offer.label: offer for offer in offers if isinstance(offer, Declaration)}
    if not new:
        return known
    for label in new.keys() & taken.tables.keys():
        raise ValueError(f'the name "{label}" is taken among the tables and columns')
    catalogue.declare(list(new.values()))
    known = replace(known, tables=FrozenDict({**known.tables, **new}))
    return _with_specs(known, _renewed_formats(known), taken=Plugins())


def _renewed_formats(known: Plugins) -> list[Spec]:
    """Asks for the built-in formats again, since those that import have an option for each column."""
    loaded = [entry for entry in sources.find({}) if sources.is_built_in(entry) and entry.module in sys.modules]
    offers = (offer for entry in loaded for offer in _offered(entry.load()))
    return [offer for offer in offers if isinstance(offer, Format) and offer.name in known.formats]


def _with_specs(known: Plugins, specs: list[Spec], *, taken: Plugins) -> Plugins:
    for spec in specs:
        kind = next(kind for kind, expected in _KINDS.items() if isinstance(spec, expected))
        if not (isinstance(spec.name, str) and isinstance(spec.help, str) and issubclass(spec.options, Options)):
            raise TypeError(f"{spec.name!r} needs text as its name and help, and a subclass of Options as its options")
        if spec.name in getattr(taken, kind):
            raise ValueError(f'the name "{spec.name}" is taken among the {kind}')
        for example in spec.examples if isinstance(spec, Model) else ():
            if example.name in taken.examples:
                raise ValueError(f'the name "{example.name}" is taken among the examples')
        more: dict[str, Any] = {kind: FrozenDict({**getattr(known, kind), spec.name: spec})}
        known = replace(known, **more)
    return known


def pick(kind: str, choice: str | T, among: Mapping[str, T]) -> T:
    """What a name stands for. In place of a name, scripts can pass a thing of that kind."""
    if not isinstance(choice, str):
        if isinstance(choice, _PICKED.get(kind, ())):
            return choice
        raise InputError(
            f"The {kind} must be a name or a vcms_api.{kind.title()}, not {type(choice).__name__}. "
            f"The names are: {', '.join(among)}."
        )
    if choice in among:
        return among[choice]
    error = plugins().errors.get(choice)
    if error:
        raise InputError(f'The plugin "{choice}" failed to load: {error}')
    if choice in plugins().off:
        raise InputError(f'The plugin "{choice}" is turned off. Turn it on with: vcms plugins on {choice}')
    raise InputError(f'There is no {kind} "{choice}". {suggest(choice, among)}')
