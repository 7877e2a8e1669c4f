"""The `search` form of the model: one walker a thread, sharing the best plan."""

from concurrent.futures import ThreadPoolExecutor

from vcms_api import Goal, Job, Linear, Plan
from vcms_plugins.kernels.compiling import when_compiling
from vcms_plugins.kernels.dice import new_dice
from vcms_plugins.models.shop.problem import ShopProblem
from vcms_plugins.models.shop.search import engine
from vcms_plugins.models.shop.search.aim import Aim
from vcms_plugins.models.shop.search.board import Board, Snapshot
from vcms_plugins.models.shop.search.budget import Budget
from vcms_plugins.models.shop.search.encoding import Encoding
from vcms_plugins.models.shop.search.starting import Starter
from vcms_plugins.models.shop.search.state import new_state
from vcms_plugins.models.shop.search.walker import Walker

_COMPILING = "Compiling the search. This happens once, takes up to a minute and is not counted"
_CHEAPEST_FIRST = 0.4
"""The share of a trade-off's time that goes into the cheapest plan, which sets what may go short."""


class ShopSearch:
    def __init__(self, problem: ShopProblem) -> None:
        self._encoding = Encoding(problem)
        self._cheapest: Snapshot | None = None

    def run(self, job: Job, *, iterations: int | None, stop_when_settled: bool) -> None:
        def search(board: Board, share: float, start: Plan | Snapshot | None) -> Snapshot:
            self._walk(job, board, Budget(job, share, iterations, stop_when_settled), start)
            return board.best

        self._prepare(job)
        aim = Aim(job.goal)
        if aim.is_cost:
            self._cheapest = search(Board(self._encoding, aim, job), 1.0, job.start)
            return
        if self._cheapest is None:
            cost = Aim(Goal((Linear({"cost": 1.0}),)))
            self._cheapest = search(Board(self._encoding, cost, None), _CHEAPEST_FIRST, job.start)
        start = job.start if job.start and job.start.objectives and job.goal.allows(job.start.objectives) else None
        search(Board(self._encoding, aim.held_to(self._cheapest.figures), job), 1.0, start or self._cheapest)

    def _prepare(self, job: Job) -> None:
        """Refuses a shop without a plan, and only then loads or compiles the kernels."""
        s, starter = new_state(self._encoding.data, new_dice(0)), Starter(self._encoding)
        starter.lay_out(s, starter.today)
        with when_compiling(lambda: job.pause(_COMPILING)):
            engine.load(s)

    def _walk(self, job: Job, board: Board, budget: Budget, start: Plan | Snapshot | None) -> None:
        def walk(thread: int) -> None:
            try:
                walker = Walker(self._encoding, board, budget, job.seed, thread)
                walker.begin(start)
                walker.walk()
            except BaseException:
                budget.stop()
                raise

        with ThreadPoolExecutor(job.threads) as pool:
            list(pool.map(walk, range(job.threads)))
