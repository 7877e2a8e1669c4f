"""Follows a solve, and scores its plans as they come."""

from collections.abc import Callable
from dataclasses import replace

from vcms_api.data.plan import count_rows
from vcms_api.data.result import Generation, Progress
from vcms_api.host.keeper import Keeper
from vcms_api.host.messages import Bounded, Bred, Found, Message, SolveRequest
from vcms_api.host.outbox import SECONDS_A_ROW
from vcms_api.host.runners import Runner
from vcms_api.host.watch import Watch


class SolveWatch(Watch):
    """Hands each plan and bound to the keeper. A solve is under way once it has found a plan."""

    def __init__(
        self,
        runner: Runner,
        request: SolveRequest,
        keeper: Keeper,
        on_generation: Callable[[Generation], object] | None = None,
    ) -> None:
        super().__init__(runner, request)
        self._keeper = keeper
        self._on_generation = on_generation
        self._unscored: Found | None = None
        self.warnings = keeper.warnings  # one list keeps the solver's and the keeper's in the order of events

    def progress(self) -> Progress:
        """Gives the state of the solve, with its best plan and its bounds."""
        return replace(
            super().progress(),
            plan=self._keeper.best_to_show(),
            latest=self._keeper.latest,
            bounds=self._keeper.sound_bounds(),
        )

    def _take(self, message: Message) -> None:
        if isinstance(message, Found):
            self._unscored = message
        elif isinstance(message, Bounded):
            self._keeper.bounds |= message.bounds
        elif isinstance(message, Bred) and self._on_generation:
            self._on_generation(message.generation)
        else:
            super()._take(message)

    def _catch_up(self) -> bool:
        found = self._unscored
        if found is None:
            return False
        if found.today:
            self._keeper.take_today(found.plan)
        elif found.is_preview:
            self._keeper.take_preview(found.plan)
        else:
            self._keeper.take(found.plan)
        self._unscored = None  # only now, in case Ctrl-C comes while it is scored
        return True

    def _shows_it_is_under_way(self, message: Message) -> bool:
        return isinstance(message, Found) and not (message.today or message.is_preview)

    def _seconds_to_hand_in(self) -> float:
        best = self._keeper.best
        return count_rows(best) * SECONDS_A_ROW if best else 0.0
