"""The tables that this process knows: the core's, its plugins', and those that came with some data.

A project and a pickled shop bring along the declarations that they need. So their data stay whole where the plugin
is missing, as it is in a solver's process if a script has registered it.
"""

import threading
from collections.abc import Callable, ItemsView, Iterable, Iterator, KeysView, Mapping, Sequence, ValuesView
from contextlib import suppress
from typing import Any

from vcms_api.data.columns import Table
from vcms_api.data.declarations import Declaration, NewTable, Owner, declared_table
from vcms_api.data.frozen import FrozenDict

_lock = threading.RLock()
_catalogues: dict[str, "Catalogue"] = {}


class _State:
    declarations: Mapping[str, Declaration] = FrozenDict()
    """By label, in the order in which they came, so that no column ever changes its place."""
    from_plugins: frozenset[str] = frozenset()
    """The labels of those that a plugin of this process has made."""
    load_plugins: Callable[[], object] | None = None


class Catalogue(Mapping[str, Table]):
    """The tables of a shop, or of a plan, by name. The plugins are loaded when it is first read."""

    def __init__(self, owner: Owner, core: Iterable[Table]) -> None:
        self.owner = owner
        self.core = FrozenDict((table.name, table) for table in core)
        self._tables = self.core
        _catalogues[owner] = self

    def _current(self) -> FrozenDict[Table]:
        load_plugins = _State.load_plugins
        if load_plugins is not None:
            load_plugins()
        return self._tables

    def __getitem__(self, name: str) -> Table:
        return self._current()[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._current())

    def __len__(self) -> int:
        return len(self._current())

    def keys(self) -> KeysView[str]:
        return self._current().keys()

    def values(self) -> ValuesView[Table]:
        return self._current().values()

    def items(self) -> ItemsView[str, Table]:
        return self._current().items()

    def copy(self) -> dict[str, Table]:
        """Gives the tables as a plain dictionary."""
        return dict(self._current())

    def __reversed__(self) -> Iterator[str]:
        return reversed(self._current())

    def __or__(self, other: Mapping[str, Any]) -> dict[str, Any]:
        return {**self, **other}

    def __ror__(self, other: Mapping[str, Any]) -> dict[str, Any]:
        return {**other, **self}

    def __reduce__(self) -> tuple[Any, ...]:
        return _catalogue_of, (self.owner,)

    def __repr__(self) -> str:
        return repr(self._current())

    def declarations_used(self, tables: Mapping[str, Sequence[tuple[Any, ...]]]) -> Iterator[Declaration]:
        """Gives the declarations of the tables and columns in which these whole rows hold a value."""
        for declaration in _State.declarations.values():
            if declaration.of != self.owner:
                continue
            if isinstance(declaration, NewTable):
                is_used = bool(tables.get(declaration.name))
            else:
                at = self[declaration.table].column_names.index(declaration.column.name)
                is_used = any(row[at] is not None for row in tables.get(declaration.table, ()))
            if is_used:
                yield declaration


def _catalogue_of(owner: str) -> Catalogue:
    return _catalogues[owner]


def before_reading(load_plugins: Callable[[], object] | None) -> None:
    """Sets what is called whenever a catalogue is read. The registry sets it, and clears it once it has loaded."""
    _State.load_plugins = load_plugins


def declarations() -> tuple[Declaration, ...]:
    """Gives all that is declared in this process."""
    return tuple(_State.declarations.values())


def declare(new: Sequence[Declaration]) -> None:
    """Takes in a plugin's declarations, in place of any with their labels. After a ValueError, nothing has changed."""
    with _lock:
        _apply(new)
        _State.from_plugins = _State.from_plugins.union(declaration.label for declaration in new)


def adopt(brought: Iterable[Declaration]) -> None:
    """Takes in the declarations that came with some data, but for those that the core or a plugin has made itself."""
    for declaration in brought:
        len(_catalogues[declaration.of])  # loads the plugins, which go first
        with _lock, suppress(ValueError):
            is_known = _State.declarations.get(declaration.label) == declaration
            if not is_known and declaration.label not in _State.from_plugins:
                _apply([declaration])


def _apply(new: Iterable[Declaration]) -> None:
    every = {**_State.declarations, **{declaration.label: declaration for declaration in new}}
    tables = {owner: dict(catalogue.core) for owner, catalogue in _catalogues.items()}
    for declaration in every.values():
        if declaration.of not in tables:
            raise ValueError(f'a table is of a "shop" or of a "plan", not of a {declaration.of!r}')
        table = declared_table(declaration, tables[declaration.of])
        tables[declaration.of][table.name] = table
    for owner, catalogue in _catalogues.items():
        catalogue._tables = FrozenDict(tables[owner])
    _State.declarations = FrozenDict(every)
