"""The `search` form of `production`: annealing over the training and the cells. A linear program sets the rest."""

import time

import numpy as np

from vcms_api import Infeasible, Job
from vcms_plugins.models.production.problem import ProductionProblem
from vcms_plugins.models.production.quantities import Quantities
from vcms_plugins.models.production.seating import cells_in, level
from vcms_plugins.models.published import words
from vcms_plugins.numerics.heuristics.budget import Budget
from vcms_plugins.numerics.heuristics.judging import Figures, Genes

_SWEEPS = (2, 200)
"""Moves for each trainable pair and machine, in the first cycle and in the longest."""


class ProductionSearch:
    def __init__(self, problem: ProductionProblem) -> None:
        self._problem, self._lp = problem, Quantities(problem)

    def run(self, job: Job, *, iterations: int | None, stop_when_settled: bool) -> None:
        p = self._problem
        if len(p.machines) > len(p.cells) * p.max_size:
            limits = f"a cell for each of the {len(p.machines)} machines; {words.setting(p, 'max_cell_size')}"
            raise Infeasible(f"These cannot all hold: {limits}. Change one of them.")
        _Walker(job, p, self._lp, Budget(job, iterations, settles=stop_when_settled)).run()


class _Walker:
    def __init__(self, job: Job, problem: ProductionProblem, lp: Quantities, budget: Budget) -> None:
        self._job, self._problem, self._lp, self._budget = job, problem, lp, budget
        self._dice, self._moves = np.random.default_rng(job.seed), 0
        self._one_hot = np.eye(len(problem.cells))
        self._trained: Figures = np.zeros(lp.trained.shape)
        self._cells = self._levelled(np.zeros(lp.seats.shape[:2]))
        self._cost, self._prices = np.inf, lp.prices
        self._best: tuple[float, Figures, Genes] = np.inf, self._trained, self._cells
        self._reported, self._report_seconds = np.inf, 0.0

    def run(self) -> None:
        lp, sweeps = self._lp, _SWEEPS[0]
        lp.hold(lp.seats, self._one_hot[self._cells])
        self._job.report(lp.bought_plan())
        if start := self._job.start:
            taught = {(row.period, row.worker, row.machine) for row in start.training}
            trained = np.reshape([float(key in taught) for key in lp.form.trained], lp.trained.shape)
            self._try(trained, cells_in(self._problem, start), np.inf)
        self._try(self._trained, self._reseated(self._trained), self._cost)
        self._try(trained := self._dive(), self._reseated(trained), self._cost)
        self._report()
        usual = float(np.mean(lp.program.cost[lp.trained])) if lp.trained.size else 0.0
        while self._goes_on():
            self._try(*self._best[1:], np.inf)
            moves = sweeps * (lp.trained.shape[1] + len(self._problem.machines))
            for heat in np.geomspace(1, 0.02, moves) * self._dice.uniform(0, 0.5) * (usual or 1e-3 * abs(self._cost)):
                if not self._goes_on():
                    break
                self._move(self._cost + heat * self._dice.exponential())
            self._report()
            sweeps = min(_SWEEPS[1], 2 * sweeps)
        self._report()

    def _goes_on(self) -> bool:
        return self._budget.left(self._moves) > 0 and self._job.seconds_left() > 1.5 * self._report_seconds

    def _levelled(self, hours: Figures) -> Genes:
        return np.array([level(own, len(self._problem.cells), self._problem.max_size) for own in hours])

    def _reseated(self, trained: Figures, noise: float = 0.0) -> Genes:
        """Level cells for the hours that would be best without any."""
        self._lp.hold(self._lp.trained, trained)
        self._lp.hold(self._lp.seats, 0, 1)
        self._lp.solve()
        return self._levelled(self._lp.machine_hours() * self._dice.uniform(1 - noise, 1 + noise, self._cells.shape))

    def _dive(self) -> Figures:
        """From training in fractions: pays in full for the most used pair and drops the least, until none is left."""
        lp, high = self._lp, np.ones(self._trained.shape)
        low = 0 * high
        lp.hold(lp.seats, 0, 1)
        while self._job.seconds_left() > 0 and not self._job.should_stop():
            lp.hold(lp.trained, low, high)
            lp.solve()
            shares, is_open = lp.values[lp.trained].sum(axis=0), (low != high).any(axis=0)
            if not (doubtful := np.flatnonzero(is_open & (shares > 1e-6))).size:
                break
            most, least = doubtful[shares[doubtful].argmax()], doubtful[shares[doubtful].argmin()]
            pair, is_paid = (most, 1) if shares[most] > 1 - shares[least] - 0.3 else (least, 0)
            low[:, pair] = high[:, pair] = is_paid * lp.needed_training()[:, pair]
        return low

    def _move(self, ceiling: float) -> None:
        dice, trained, cells = self._dice, self._trained.copy(), self._cells.copy()
        self._moves += 1
        if trained.size and dice.random() < 0.85:
            paid = np.flatnonzero(trained.any(axis=0))
            if dropped := paid.size and dice.random() < 0.6:
                trained[:, dice.choice(paid)] = 0
            for _ in range(dice.choice(3, p=[0.2, 0.7, 0.1] if dropped else [0, 0.8, 0.2])):
                trained[:, pair := dice.integers(trained.shape[1])] = 0
                trained[dice.integers(len(trained)) if dice.random() < 0.3 else 0, pair] = 1
        elif dice.random() < 0.1:
            cells = self._reseated(trained, noise=0.2)
        else:
            own, (one, other) = cells[dice.integers(len(cells))], dice.integers(cells.shape[1], size=2)
            own[one], own[other] = (own[other], own[one]) if dice.random() < 0.6 else (own[other], own[other])
        self._try(trained, cells, ceiling)

    def _try(self, trained: Figures, cells: Genes, ceiling: float) -> None:
        """The reduced costs give a bound that turns many moves down without solving."""
        lp, seats = self._lp, self._one_hot[cells]
        change = (self._prices[lp.trained] * (trained - self._trained)).sum()
        change += (self._prices[lp.seats] * (seats - self._one_hot[self._cells])).sum()
        if self._cost + change > ceiling or seats.sum(axis=1).max() > self._problem.max_size:
            return
        lp.hold(lp.trained, trained)
        lp.hold(lp.seats, seats)
        if (cost := lp.solve()) <= ceiling and cost < np.inf:
            self._trained, self._cells, self._cost, self._prices = trained, cells, cost, lp.prices
            if cost < self._best[0] - 1e-9 * abs(cost):
                self._best = cost, trained, cells
                self._budget.note(cost)

    def _report(self) -> None:
        cost, trained, cells = self._best
        if cost < self._reported:
            began, lp = time.perf_counter(), self._lp
            lp.hold(lp.trained, trained)
            lp.hold(lp.seats, self._one_hot[cells])
            lp.solve()
            self._job.report(lp.plan())
            self._reported, self._report_seconds = cost, time.perf_counter() - began
