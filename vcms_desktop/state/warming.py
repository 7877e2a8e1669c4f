"""Has the solver's process load its code, and compile it if need be, while the planner is still reading."""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress

from vcms_api import InputError, Model, Progress, Solver, analyse, load, plugins, solve

_COMPILED_FORMS = frozenset(("search", "genome"))
_FOLLOWED_BY = {"shop": "schedule"}
"""Whoever has found cells will want to schedule in them."""
_BETWEEN_LOOKS = 0.1
"""Seconds."""


class _Rehearsal(threading.Thread):
    """This thread finds a first plan for each model's example, which takes all of the model's kernels.

    A plan of cells comes with its verdict, so for that model it simulates the example too.
    """

    def __init__(self, models: Sequence[Model], rehearsed: set[str]) -> None:
        super().__init__(daemon=True)
        self.ahead = list(models)
        """The first of these is being rehearsed."""
        self.cancel = threading.Event()
        self.activity = "Starting"
        self._rehearsed = rehearsed

    def is_at(self, model: Model) -> bool:
        return self.is_alive() and not self.cancel.is_set() and [own.name for own in self.ahead[:1]] == [model.name]

    def run(self) -> None:
        while self.ahead and not self.cancel.is_set():
            with suppress(InputError):
                self._rehearse(self.ahead[0])
            if not self.cancel.is_set():
                self._rehearsed.add(self.ahead.pop(0).name)

    def _rehearse(self, model: Model) -> None:
        for example in model.examples[-1:]:
            shop = load(example.path)
            options = {"iterations": 1}
            solve(shop, model=model, solver="search", options=options, on_progress=self._note, cancel=self.cancel)
            if model.name == "shop" and not self.cancel.is_set():
                analyse(shop, "simulation", options={"runs": 2}, on_progress=self._note, cancel=self.cancel)

    def _note(self, progress: Progress) -> None:
        self.activity = progress.activity if progress.paused else "Starting"


class Warming:
    """The window warms up one model at a time, and goes on with it when a project is closed."""

    def __init__(self) -> None:
        self._rehearsal: _Rehearsal | None = None
        self._rehearsed: set[str] = set()

    def begin(self, model: Model) -> None:
        """Warms up for this model and then for the one that follows it, unless that is under way."""
        if not (self._rehearsal and self._rehearsal.is_at(model)):
            self.stop()
            following = plugins().models.get(_FOLLOWED_BY.get(model.name, ""))
            models = [model, following] if following and following.name not in self._rehearsed else [model]
            self._rehearsal = _Rehearsal(models, self._rehearsed)
            self._rehearsal.start()

    def catch_up(self, model: Model) -> None:
        """Warms up for a model whose turn a solve has taken, unless something else is being warmed up."""
        is_busy = self._rehearsal and self._rehearsal.is_alive() and not self._rehearsal.cancel.is_set()
        if not is_busy and model.name not in self._rehearsed:
            self.begin(model)

    def stop(self) -> None:
        """Ends the warming up. The kernels that are finished stay in the cache."""
        if self._rehearsal:
            self._rehearsal.cancel.set()

    def before_solve(self, model: Model, solver: Solver, cancel: threading.Event, tell: Callable[[str], None]) -> None:
        """Waits for the kernels that a solve would else compile a second time, and tells what it waits for.

        A solve that needs none of them gets the processor at once.
        """
        rehearsal = self._rehearsal
        while rehearsal and rehearsal.is_at(model) and not _COMPILED_FORMS.isdisjoint(solver.forms):
            if cancel.is_set():
                return
            tell(rehearsal.activity)
            rehearsal.join(_BETWEEN_LOOKS)
        self.stop()
