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

_FIRST_SWEEPS, _MOST_SWEEPS = 2, 200
"""The first cycle and the longest make so many moves for each trainable pair and machine."""
_HOTTEST, _COOLED_TO = 0.5, 0.02
"""A cycle begins at up to this share of a usual training cost, and ends at this share of where it began."""
_TIME_TO_REPORT = 1.5
"""The search ends while there is time for so many reports, since rounding to whole pieces is slow."""
_LEANING_TO_PAY = 0.3
"""The dive would rather pay for a pair than drop one, by this share of a training."""
_ON_TRAINING = 0.85
"""This share of the moves changes the training, which matters more to the cost than the cells do."""
_DROP_A_PAIR = 0.6
_ADDED_AFTER_DROP, _ADDED_WITHOUT_DROP = [0.2, 0.7, 0.1], [0, 0.8, 0.2]
"""These are the chances that a move trains no, one or two more pairs."""
_ANY_PERIOD = 0.3
"""This share of new training is in any period. The rest is in the first, where it is of use for longest."""
_NEW_CELLS, _NOISE = 0.1, 0.2
"""This share of the moves on cells forms them all anew, from hours that are off by up to this share."""
_SWAP = 0.6
"""This share of the other moves on cells swaps two machines. The rest put one into the cell of the other."""


class ProductionSearch:
    """This search anneals the training and the cells, on one thread."""

    def __init__(self, problem: ProductionProblem) -> None:
        self._problem = problem
        self._lp = Quantities(problem)

    def run(self, job: Job, *, iterations: int | None, stop_when_settled: bool) -> None:
        """Reports ever better plans until the budget is used up.

        It raises Infeasible if the cells have no room for all machines.
        """
        problem = self._problem
        if len(problem.machines) > len(problem.cells) * problem.max_size:
            limits = (
                f"a cell for each of the {len(problem.machines)} machines; {words.setting(problem, 'max_cell_size')}"
            )
            raise Infeasible(f"These cannot all hold: {limits}. Change one of them.")
        _Walker(job, problem, self._lp, Budget(job, iterations, settles=stop_when_settled)).run()


class _Walker:
    def __init__(self, job: Job, problem: ProductionProblem, lp: Quantities, budget: Budget) -> None:
        self._job = job
        self._problem = problem
        self._lp = lp
        self._budget = budget
        self._dice = np.random.default_rng(job.seed)
        self._moves = 0
        self._one_hot = np.eye(len(problem.cells))
        self._trained: Figures = np.zeros(lp.trained.shape)
        self._cells = self._levelled(np.zeros(lp.seats.shape[:2]))
        self._cost, self._prices = np.inf, lp.prices
        self._best: tuple[float, Figures, Genes] = np.inf, self._trained, self._cells
        self._reported, self._report_seconds = np.inf, 0.0

    def run(self) -> None:
        """Finds a first plan by a dive, and then anneals in ever longer cycles."""
        lp, sweeps = self._lp, _FIRST_SWEEPS
        lp.hold(lp.seats, self._one_hot[self._cells])
        self._job.report(lp.bought_plan())
        start = self._job.start
        if start:
            taught = {(row.period, row.worker, row.machine) for row in start.training}
            trained = np.reshape([float(key in taught) for key in lp.formulation.trained], lp.trained.shape)
            self._try(trained, cells_in(self._problem, start), np.inf)
        self._try(self._trained, self._reseated(self._trained), self._cost)
        trained = self._dive()
        self._try(trained, self._reseated(trained), self._cost)
        self._report()
        usual = float(np.mean(lp.program.cost[lp.trained])) if lp.trained.size else 0.0
        while self._goes_on():
            _, best_trained, best_cells = self._best
            self._try(best_trained, best_cells, np.inf)
            moves = sweeps * (lp.trained.shape[1] + len(self._problem.machines))
            scale = usual or 1e-3 * abs(self._cost)
            for temperature in np.geomspace(1, _COOLED_TO, moves) * self._dice.uniform(0, _HOTTEST) * scale:
                if not self._goes_on():
                    break
                self._move(self._cost + temperature * self._dice.exponential())
            self._report()
            sweeps = min(_MOST_SWEEPS, 2 * sweeps)
        self._report()

    def _goes_on(self) -> bool:
        return self._budget.left(self._moves) > 0 and self._job.seconds_left() > _TIME_TO_REPORT * self._report_seconds

    def _levelled(self, hours: Figures) -> Genes:
        return np.array([level(own, len(self._problem.cells), self._problem.max_size) for own in hours])

    def _reseated(self, trained: Figures, noise: float = 0.0) -> Genes:
        """Forms even cells for the hours that would be best without any cells."""
        self._lp.hold(self._lp.trained, trained)
        self._lp.hold(self._lp.seats, 0, 1)
        self._lp.solve()
        return self._levelled(self._lp.machine_hours() * self._dice.uniform(1 - noise, 1 + noise, self._cells.shape))

    def _dive(self) -> Figures:
        """Rounds training in fractions: it pays for the most used pair or drops the least, until none is left."""
        lp = self._lp
        high = np.ones(self._trained.shape)
        low = np.zeros_like(high)
        lp.hold(lp.seats, 0, 1)
        while self._job.seconds_left() > 0 and not self._job.should_stop():
            lp.hold(lp.trained, low, high)
            lp.solve()
            shares = lp.values[lp.trained].sum(axis=0)
            is_open = (low != high).any(axis=0)
            doubtful = np.flatnonzero(is_open & (shares > 1e-6))
            if not doubtful.size:
                break
            most = doubtful[shares[doubtful].argmax()]
            least = doubtful[shares[doubtful].argmin()]
            if shares[most] > 1 - shares[least] - _LEANING_TO_PAY:
                low[:, most] = high[:, most] = lp.needed_training()[:, most]
            else:
                low[:, least] = high[:, least] = 0
        return low

    def _move(self, ceiling: float) -> None:
        dice = self._dice
        trained = self._trained.copy()
        cells = self._cells.copy()
        self._moves += 1
        if trained.size and dice.random() < _ON_TRAINING:
            self._change_training(trained)
        elif dice.random() < _NEW_CELLS:
            cells = self._reseated(trained, noise=_NOISE)
        else:
            cell_of = cells[dice.integers(len(cells))]
            one, other = dice.integers(cells.shape[1], size=2)
            if dice.random() < _SWAP:
                cell_of[one], cell_of[other] = cell_of[other], cell_of[one]
            else:
                cell_of[one] = cell_of[other]
        self._try(trained, cells, ceiling)

    def _change_training(self, trained: Figures) -> None:
        dice = self._dice
        paid = np.flatnonzero(trained.any(axis=0))
        drops = paid.size > 0 and dice.random() < _DROP_A_PAIR
        if drops:
            trained[:, dice.choice(paid)] = 0
        added = dice.choice(3, p=_ADDED_AFTER_DROP if drops else _ADDED_WITHOUT_DROP)
        for _ in range(added):
            pair = dice.integers(trained.shape[1])
            period = dice.integers(len(trained)) if dice.random() < _ANY_PERIOD else 0
            trained[:, pair] = 0
            trained[period, pair] = 1

    def _try(self, trained: Figures, cells: Genes, ceiling: float) -> None:
        """Moves to this training and these cells if they cost at most `ceiling`.

        The reduced costs give a bound that turns many moves down without solving.
        """
        lp, seats = self._lp, self._one_hot[cells]
        change = (self._prices[lp.trained] * (trained - self._trained)).sum()
        change += (self._prices[lp.seats] * (seats - self._one_hot[self._cells])).sum()
        if self._cost + change > ceiling or seats.sum(axis=1).max() > self._problem.max_size:
            return
        lp.hold(lp.trained, trained)
        lp.hold(lp.seats, seats)
        cost = lp.solve()
        if cost <= ceiling and cost < np.inf:
            self._trained = trained
            self._cells = cells
            self._cost = cost
            self._prices = lp.prices
            if cost < self._best[0] - 1e-9 * abs(cost):
                self._best = cost, trained, cells
                self._budget.note(cost)

    def _report(self) -> None:
        cost, trained, cells = self._best
        if cost < self._reported:
            began = time.perf_counter()
            lp = self._lp
            lp.hold(lp.trained, trained)
            lp.hold(lp.seats, self._one_hot[cells])
            lp.solve()
            self._job.report(lp.plan())
            self._reported = cost
            self._report_seconds = time.perf_counter() - began
