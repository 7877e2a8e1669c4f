"""The `search` form of `grouping`: ever longer cycles of annealing on each thread."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from vcms_api import Infeasible, Job
from vcms_plugins.models.grouping import following, kernels
from vcms_plugins.models.grouping.problem import GroupingProblem
from vcms_plugins.numerics.heuristics.budget import Budget, on_each_thread
from vcms_plugins.numerics.kernels.bundle import Ints
from vcms_plugins.numerics.kernels.compiling import pause_while_compiling
from vcms_plugins.numerics.kernels.dice import new_dice

_FIRST_SWEEPS, _MOST_SWEEPS, _GROWTH = 100, 5000, 1.3
"""The first cycle and the longest make so many moves for each member. Each is longer than the last by this factor."""
_MOVES_AT_ONCE = 200_000
"""So many moves are made between two looks at the clock."""
_MOST_COUNTS = 20_000_000
"""This bounds members × cells, which limits the number of cells only in a matrix of many thousand rows."""
_LAST_TEMPERATURE = 0.08
"""At this temperature, a move that loses one visit is next to never taken."""
_QUENCHED, _QUENCH_SWEEPS = 0.004, 12
"""Moves that trade visits against voids differ by far less. They settle on the way to this temperature, which takes so
many moves for each member."""
_LARGE = 150
"""A matrix with fewer members gets plain moves only. They suffice, and a dense one needs all its time for them."""
_ON_MACHINES = 4
"""After annealing all members, a cycle spends this multiple of that work on the machines, with the parts following."""
_PARTS_A_MOVE, _LEAST_WORK = 10, 3
"""Such a move takes as long as one plain move for so many parts, and so many more. It counts as that many."""
_HOTTEST, _COOLEST_START = 0.3, 0.4
"""A cycle begins at up to this multiple of the root of a member's links, and at no less than this share of that."""
_PRICE_RISE, _PRICE_FALL, _LOW_PRICE = 2, 0.9, 0.3
"""The price of a faulty cell rises after a cycle that ends with one. Otherwise it falls, until it is low."""


class GroupingSearch:
    """This search anneals the cells of machines and parts."""

    def __init__(self, problem: GroupingProblem) -> None:
        self._problem = problem
        self._cells = problem.cells or min(problem.most_cells, _MOST_COUNTS // len(problem.members))
        number = {member: at for at, member in enumerate(problem.members)}
        pairs = [(number["machine", machine], number["part", part]) for machine, part in problem.visits]
        links = np.array(sorted([*pairs, *(pair[::-1] for pair in pairs)]), np.int64)
        self._links = links[:, 1]
        self._first_link = np.searchsorted(links[:, 0], np.arange(len(number) + 1))

    def run(self, job: Job, *, iterations: int | None, stop_when_settled: bool) -> None:
        """Reports ever better plans until the budget is used up.

        It raises Infeasible if there are more cells than machines or parts.
        """
        if self._cells > self._problem.most_cells:
            raise Infeasible(f"This cannot be met: {self._problem.conflict}. Change it.")
        with pause_while_compiling(job):
            trial = self._begin(job, 0)
            kernels.anneal(trial, 1, 1.0, 1.0)
            following.anneal_machines(trial, _room_for_followers(trial), 1, 1.0, 1.0)
        budget = Budget(job, iterations, settles=stop_when_settled)
        on_each_thread(job, lambda thread: self._walk(job, budget, thread), budget.stop)

    def _begin(self, job: Job, thread: int) -> kernels.Blocks:
        """Makes a first grouping. Dealing machines and parts out in turn gives each cell some of both."""
        problem = self._problem
        members = len(self._first_link) - 1
        blocks = kernels.Blocks(
            dice=new_dice(job.seed, thread),
            machines=len(problem.machines),
            first_link=self._first_link,
            links=self._links,
            all_needed=bool(problem.cells),
            cell=np.full(members, -1, np.int64),
            sizes=np.zeros((self._cells, 2), np.int64),
            linked=np.zeros((members, self._cells), np.int64),
            inside=0,
            area=0,
            faulty=problem.cells or 0,
            best=np.zeros(members, np.int64),
            best_efficacy=-1.0,
            fault_price=1.0,
        )
        turns = np.concatenate([np.arange(len(names), dtype=np.int64) for names in (problem.machines, problem.parts)])
        kernels.take(blocks, turns % self._cells)
        if job.start:
            kernels.take(blocks, np.array(problem.labels_of(job.start), np.int64) % self._cells)
        return blocks

    def _walk(self, job: Job, budget: Budget, thread: int) -> None:
        blocks = self._begin(job, thread)
        reported = -1.0
        for _ in self._steps(blocks, budget, np.random.default_rng([job.seed, thread])):
            if blocks.best_efficacy > reported:
                reported = blocks.best_efficacy
                labels = blocks.best.tolist()
                job.report(lambda own=labels: self._problem.to_plan(own), {"efficacy": reported})  # type: ignore[misc]
                budget.note(-reported)
            if reported == 1:
                job.report_bound(max(min(term.value({"efficacy": end}) for end in (0, 1)) for term in job.goal.terms))
                budget.stop()

    def _steps(self, blocks: kernels.Blocks, budget: Budget, dice: np.random.Generator) -> Iterator[None]:
        """Anneals, and yields after each batch of moves.

        A dense matrix needs a higher temperature, and a higher price to keep its cells whole.
        """
        yield
        members = len(blocks.cell)
        done = 0
        sweeps = _FIRST_SWEEPS
        hottest = _HOTTEST * math.sqrt(len(blocks.links) / members)
        followers = _room_for_followers(blocks)
        work_of_machine = _LEAST_WORK + len(followers) // _PARTS_A_MOVE
        while True:
            first_temperature = max(2 * _LAST_TEMPERATURE, hottest * dice.uniform(_COOLEST_START, 1))
            for is_on_machines, work, hot, cold in _cycle(members, sweeps, first_temperature):
                moves = min(work, budget.left(done))
                if not moves:
                    return
                if is_on_machines:
                    following.anneal_machines(blocks, followers, math.ceil(moves / work_of_machine), hot, cold)
                else:
                    kernels.anneal(blocks, moves, hot, cold)
                done += moves
                yield
            if blocks.faulty:
                blocks.fault_price *= _PRICE_RISE
            elif blocks.fault_price > _LOW_PRICE:
                blocks.fault_price *= _PRICE_FALL
            sweeps = min(_MOST_SWEEPS, math.ceil(_GROWTH * sweeps))


def _room_for_followers(blocks: kernels.Blocks) -> Ints:
    return np.zeros((len(blocks.cell) - blocks.machines, 3), np.int64)


def _cycle(members: int, sweeps: int, first_temperature: float) -> Iterator[tuple[bool, int, float, float]]:
    """Yields a cycle's batches: whether the parts only follow, the moves, and the first and the last temperature."""
    quench = (False, _QUENCH_SWEEPS * members, _LAST_TEMPERATURE, _QUENCHED)
    stages = [(False, sweeps * members, first_temperature, _LAST_TEMPERATURE)]
    if members >= _LARGE:
        stages += [quench, (True, _ON_MACHINES * sweeps * members, first_temperature, _LAST_TEMPERATURE), quench]
    for is_on_machines, moves, hottest, coldest in stages:
        batches = math.ceil(moves / _MOVES_AT_ONCE)
        for hot, cold in pairwise(np.geomspace(hottest, coldest, batches + 1)):
            yield is_on_machines, moves // batches, hot, cold
