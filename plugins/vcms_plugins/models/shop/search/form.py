"""The `search` form of the model: one walker a thread, sharing the best plan."""

from vcms_api import Job
from vcms_plugins.models.shop.problem import ShopProblem
from vcms_plugins.models.shop.search import engine
from vcms_plugins.models.shop.search.aim import Aim
from vcms_plugins.models.shop.search.board import Board
from vcms_plugins.models.shop.search.encoding import Encoding
from vcms_plugins.models.shop.search.pace import CycleBudget
from vcms_plugins.models.shop.search.starting import Starter
from vcms_plugins.models.shop.search.state import new_state
from vcms_plugins.models.shop.search.walker import Walker
from vcms_plugins.numerics.heuristics.budget import on_each_thread
from vcms_plugins.numerics.kernels.compiling import pause_while_compiling
from vcms_plugins.numerics.kernels.dice import new_dice


class ShopSearch:
    def __init__(self, problem: ShopProblem) -> None:
        self._encoding, self._most = Encoding(problem), problem.most

    def run(self, job: Job, *, iterations: int | None, stop_when_settled: bool) -> None:
        self._prepare(job)
        board = Board(self._encoding, Aim(job.goal).held_to(self._most), job)
        self._walk(job, board, CycleBudget(job, iterations, settles=stop_when_settled))

    def _prepare(self, job: Job) -> None:
        """Refuses a shop without a plan, and only then loads or compiles the kernels."""
        s, starter = new_state(self._encoding.data, new_dice(0)), Starter(self._encoding)
        starter.lay_out(s, starter.today)
        with pause_while_compiling(job):
            engine.load(s)

    def _walk(self, job: Job, board: Board, budget: CycleBudget) -> None:
        def walk(thread: int) -> None:
            walker = Walker(self._encoding, board, budget, job.seed, thread)
            walker.begin(job.start)
            walker.walk()

        on_each_thread(job, walk, budget.stop)
