"""A project, as scripts and the desktop app use it."""

import json
import os
import zlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vcms_api.data.errors import Fault, InputError, expect, suggest
from vcms_api.data.mappings import SheetMapping
from vcms_api.data.reading import RawTable, Reading
from vcms_api.data.result import Result
from vcms_api.data.sections import AnalysisResult
from vcms_api.data.shop import Shop, build_shop
from vcms_api.data.tables import TABLES
from vcms_api.scoring.cases import expect_result, expect_shop
from vcms_api.scoring.restoring import restore
from vcms_api.system.locking import locked

if TYPE_CHECKING:
    from sqlite_utils import Database

Tables = Mapping[str, Iterable[tuple[Any, ...]]]
_PIECE = 200


class ChangedMeanwhile(InputError):
    """A shop was not saved, as another program has changed the one that it was made from."""

    def __init__(self, path: str) -> None:
        super().__init__(Fault("was changed by another program meanwhile. Nothing was saved. Try again.", path))


@dataclass(frozen=True)
class SavedRun:
    """A line of a project's history."""

    number: int
    scenario: str
    created: datetime
    model: str
    solver: str
    method: str
    status: str
    seconds: float
    time_limit: float | None
    objectives: Mapping[str, float]
    """Of its first plan."""
    plans: int
    note: str
    shop_digest: str
    """Equal to a shop's `digest` for as long as the shop is the one that was solved."""


class Project:
    """A `.vcms` file. Each method is one transaction and holds the file only meanwhile, so there is nothing to close.

    Wherever a method takes a `scenario`, None stands for the first, which is the shop itself.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        from vcms_api.project import database, rows  # sqlite-utils takes a while to load

        self.path, self._database, self._rows = Path(path).expanduser(), database, rows
        with database.transaction(self.path, verify=True):
            pass

    @classmethod
    def create(
        cls, path: str | os.PathLike[str], shop: Shop | None = None, *, mappings: Iterable[SheetMapping] = ()
    ) -> "Project":
        """A new project, empty or with a shop. It never replaces a file."""
        from vcms_api.project import database, rows

        def fill(db: "Database") -> None:
            for table, own in _tables_of(shop or {}).items():
                rows.write(db, 0, table, own)
            _remember(db, mappings)

        path = Path(path).expanduser()
        with locked(path):
            if path.exists() and (path.is_dir() or path.stat().st_size):
                raise InputError(Fault("exists. Choose another name.", str(path)))
            database.create(path, fill)
        return cls(path)

    def copy(self, path: str | os.PathLike[str]) -> "Project":
        """A copy with every finished change, whoever is writing meanwhile. It replaces a file of that name."""
        if not ((path := Path(path).expanduser()).exists() and path.samefile(self.path)):
            self._database.copy(self.path, path)
        return type(self)(path)

    def scenarios(self) -> dict[str, str]:
        """Their names, each with its note."""
        with self._database.transaction(self.path) as db:
            return dict(db.execute("SELECT name, note FROM scenarios ORDER BY id"))

    def tables(self, scenario: str | None = None) -> dict[str, tuple[tuple[Any, ...], ...]]:
        """The rows as they are stored, valid or not, with a value for each of the table's columns."""
        with self._database.transaction(self.path) as db:
            number = self._number(db, scenario)
            return {table: tuple(self._rows.read(db, number, table)) for table in TABLES}

    def shop(self, scenario: str | None = None) -> Shop:
        tables = self.tables(scenario).items()
        raw = (RawTable(t, f"{self.path.name}, {t}", list(map(TABLES[t].as_row, own))) for t, own in tables)
        return build_shop(Reading(tuple(raw)))

    def save(
        self,
        shop: Shop | Tables,
        *,
        scenario: str | None = None,
        mappings: Iterable[SheetMapping] = (),
        based_on: Tables | None = None,
    ) -> None:
        """Stores a shop, or some tables as `tables` gives them, together with the mappings of an import.

        `based_on` holds the tables as they were read. If one has changed since, an InputError leaves all as it is.
        """
        with self._database.transaction(self.path, write=True) as db:
            number = self._number(db, scenario)
            for table, as_read in (based_on or {}).items():
                if table in TABLES and list(self._rows.read(db, number, table)) != list(map(tuple, as_read)):
                    raise ChangedMeanwhile(str(self.path))
            for table, own in _tables_of(shop).items():
                self._rows.write(db, number, table, own)
            _remember(db, mappings)

    def add_scenario(
        self, name: str, shop: Shop | Tables, *, note: str = "", mappings: Iterable[SheetMapping] = ()
    ) -> None:
        """A scenario has tables of its own, and does not follow later changes to another."""
        with self._database.transaction(self.path, write=True) as db:
            number = db.table("scenarios").insert({"name": self._free(db, name), "note": note}).last_rowid or 0
            self._rows.create(db, number)
            for table, own in _tables_of(shop).items():
                self._rows.write(db, number, table, own)
            _remember(db, mappings)

    def rename_scenario(self, scenario: str, name: str) -> None:
        with self._database.transaction(self.path, write=True) as db:
            db.table("scenarios").update(self._number(db, scenario), {"name": self._free(db, name)})
            db.execute("UPDATE runs SET scenario = ? WHERE scenario = ?", [name.strip(), scenario])

    def delete_scenario(self, scenario: str) -> None:
        """Its runs stay, each with the shop that it was solved on."""
        with self._database.transaction(self.path, write=True) as db:
            if not (number := self._number(db, scenario)):
                raise InputError(f'"{scenario}" is the shop itself, and cannot be deleted.')
            self._rows.drop(db, number)
            db.table("scenarios").delete(number)
            db.execute("DELETE FROM analyses WHERE scenario = ?", [number])

    def mappings(self) -> tuple[SheetMapping, ...]:
        """Those of its imports, the latest first."""
        with self._database.transaction(self.path) as db:
            stored = db.execute("SELECT mapping FROM mappings ORDER BY rowid DESC").fetchall()
        return tuple(SheetMapping.from_dict(self._parsed(text), file=str(self.path)) for (text,) in stored)

    def add_run(
        self,
        result: Result,
        shop: Shop,
        *,
        scenario: str | None = None,
        time_limit: float | None = None,
        note: str = "",
    ) -> int:
        """Keeps a result with the shop that it was solved on, and returns the run's number."""
        expect_result(result)
        expect_shop(shop)
        run = {name: getattr(result, name) for name in ("model", "solver", "method", "status", "seconds")} | {
            "created": datetime.now(UTC).isoformat(timespec="seconds"),
            "time_limit": result.time_limit if time_limit is None else time_limit,
            "objectives": json.dumps(dict(result.plans[0].objectives) if result.plans else {}),
            "plans": len(result.plans),
            "note": note,
            "shop": shop.digest,
            "result": _packed(result.to_dict()),
        }
        tables = _packed(shop.to_dict())
        with self._database.transaction(self.path, write=True) as db:
            db.execute("INSERT OR IGNORE INTO solved_shops VALUES (?, ?)", [shop.digest, tables])
            name = scenario or db.table("scenarios").get(0)["name"]
            return int(db.table("runs").insert(run | {"scenario": name}).last_rowid or 0)

    def runs(self) -> tuple[SavedRun, ...]:
        """The oldest first."""
        columns = (
            "id, scenario, created, model, solver, method, status, seconds, time_limit, objectives, plans, note, shop"
        )
        with self._database.transaction(self.path) as db:
            rows = [list(row) for row in db.execute(f"SELECT {columns} FROM runs ORDER BY id")]
        for row in rows:
            row[2], row[9] = datetime.fromisoformat(row[2]), self._parsed(row[9])
        return tuple(SavedRun(*row) for row in rows)

    def run(self, number: int, *, known: Shop | None = None) -> tuple[Shop, Result]:
        """The shop as it was then, and the result with its plans scored afresh. If `known` is that shop, it is used."""
        with self._database.transaction(self.path) as db:
            query = "SELECT digest, tables, result FROM runs JOIN solved_shops ON shop = digest WHERE id = ?"
            if (packed := db.execute(query, [number]).fetchone()) is None:
                raise self._no_run(number)
            tables, stored = map(zlib.decompress, packed[1:])
        shop = known if known and known.digest == packed[0] else Shop(**self._parsed(tables))
        return shop, restore(shop, self._parsed(stored))

    def delete_run(self, number: int) -> None:
        with self._database.transaction(self.path, write=True) as db:
            if not db.execute("DELETE FROM runs WHERE id = ?", [number]).rowcount:
                raise self._no_run(number)
            db.execute("DELETE FROM solved_shops WHERE digest NOT IN (SELECT shop FROM runs)")
            db.execute("DELETE FROM analyses WHERE run = ?", [number])

    def add_analysis(self, result: AnalysisResult, *, scenario: str | None = None, run: int | None = None) -> None:
        """Keeps what an analysis gave for a scenario as it is now, or for the run with this number.

        It replaces an earlier result of that analysis for the same data and run.
        """
        expect(result, AnalysisResult, "Pass what vcms_api.analyse gives.")
        row = {
            "analysis": result.analysis,
            "run": run,
            "shop": self.shop(scenario).digest if run is None else self._digest_of_run(run),
            "created": datetime.now(UTC).isoformat(timespec="seconds"),
            "result": _packed(result.to_dict()),
        }
        same = "analysis = :analysis AND scenario = :scenario AND run IS :run AND shop = :shop"
        with self._database.transaction(self.path, write=True) as db:
            row["scenario"] = self._number(db, scenario)
            db.execute(f"DELETE FROM analyses WHERE {same}", row)
            db.table("analyses").insert(row)

    def analyses(self, scenario: str | None = None, *, run: int | None = None) -> tuple[AnalysisResult, ...]:
        """Gives the newest result of each analysis, without those that were made of other data than the scenario's.

        With `run`, it gives those that belong in that run's report: of the run, or of its shop alone.
        """
        with self._database.transaction(self.path) as db:
            query = "SELECT analysis, run, shop, result FROM analyses WHERE scenario = ? ORDER BY id"
            stored = db.execute(query, [self._number(db, scenario)]).fetchall()
            stored = [(name, own_run, shop, zlib.decompress(packed)) for name, own_run, shop, packed in stored]
        if not stored:
            return ()
        digest = self._digest_if_valid(scenario) if run is None else self._digest_of_run(run)
        newest = {}
        for name, own_run, shop, text in stored:
            if shop == digest and (run is None or own_run in (None, run)):
                newest[name] = text
        return tuple(AnalysisResult.from_dict(self._parsed(text)) for text in newest.values())

    def _digest_if_valid(self, scenario: str | None) -> str | None:
        try:
            return self.shop(scenario).digest
        except InputError:
            return None

    def _digest_of_run(self, number: int) -> str:
        with self._database.transaction(self.path) as db:
            found = db.execute("SELECT shop FROM runs WHERE id = ?", [number]).fetchone()
        if found is None:
            raise self._no_run(number)
        return str(found[0])

    def _no_run(self, number: int) -> InputError:
        return InputError(Fault(f"has no run {number}. vcms project lists its runs.", str(self.path)))

    def _number(self, db: "Database", scenario: str | None) -> int:
        numbers: dict[str, int] = dict(db.execute("SELECT name, id FROM scenarios"))
        if scenario is not None and scenario not in numbers:
            raise InputError(Fault(f'has no scenario "{scenario}". {suggest(scenario, numbers)}', str(self.path)))
        return 0 if scenario is None else numbers[scenario]

    def _free(self, db: "Database", name: str) -> str:
        if not name.strip():
            raise InputError("A scenario needs a name.")
        if db.table("scenarios").count_where("name = ?", [name.strip()]):
            raise InputError(Fault(f'has a scenario "{name}" already. Choose another name.', str(self.path)))
        return name.strip()

    def _parsed(self, text: str | bytes) -> Any:
        try:
            return json.loads(text, object_hook=lambda own: own)  # the hook lets other threads run meanwhile
        except (ValueError, TypeError):
            raise InputError(Fault("is damaged, and was left as it is. Use a backup.", str(self.path))) from None


def _tables_of(shop: Shop | Tables) -> dict[str, list[tuple[Any, ...]]]:
    given = {table: getattr(shop, table) for table in TABLES} if isinstance(shop, Shop) else shop
    tables = {table: list(map(tuple, rows)) for table, rows in given.items()}
    for table, rows in tables.items():
        if table not in TABLES or any(len(row) != len(TABLES[table].columns) for row in rows):
            raise InputError(f'"{table}" is no table of a shop, or its rows lack a value for each column.')
        for kind in set(map(type, chain.from_iterable(rows))):
            if not issubclass(kind, str | int | float | None):  # SQLite would keep NumPy's integers as their bytes
                raise InputError(f"{table} holds a value of type {kind.__name__}. Give text, an int, a float or None.")
    return tables


def _remember(db: "Database", mappings: Iterable[SheetMapping]) -> None:
    rows = ({"source": each.source, "mapping": json.dumps(each.to_dict())} for each in mappings)
    db.table("mappings").insert_all(rows, replace=True)


def _packed(data: object) -> bytes:
    return zlib.compress(b"".join(piece.encode() for piece in _in_pieces(data)), 3)


def _in_pieces(data: object) -> Iterator[str]:
    """As JSON. In one go, a large plan would hold Python's lock, and so a window, for a third of a second."""
    if isinstance(data, dict) and data:
        for at, (key, value) in enumerate(data.items()):
            yield f"{',' if at else '{'}{json.dumps(str(key))}:"
            yield from _in_pieces(value)
        yield "}"
    elif isinstance(data, list) and len(data) > _PIECE:
        for at in range(0, len(data), _PIECE):
            yield ("," if at else "[") + json.dumps(data[at : at + _PIECE])[1:-1]
        yield "]"
    elif isinstance(data, list) and data:
        for at, value in enumerate(data):
            yield "," if at else "["
            yield from _in_pieces(value)
        yield "]"
    else:
        yield json.dumps(data)
