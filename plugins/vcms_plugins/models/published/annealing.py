"""Annealing over genes, compiled together with a model's decoder and its moves."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from vcms_plugins.numerics.kernels.bundle import Bundle, Floats, Ints
from vcms_plugins.numerics.kernels.compiling import entry, kernel
from vcms_plugins.numerics.kernels.dice import Dice, below, chance, exponential

_BETWEEN_PRICES = 64
"""Moves."""


class Walk(Bundle):
    dice: Dice
    choices: Ints
    free: Ints
    """The genes that have a choice."""
    terms: Floats
    limits: Floats
    genes: Ints
    rank: Floats
    """The breach of the rules, that of the limits, and the goal's value."""
    trial: Ints
    trial_rank: Floats
    best: Ints
    best_rank: Floats
    figures: Floats
    prices: Floats
    """Of the two breaches, as multiples of the heat."""
    rises: Floats
    """By how much the latest moves that kept the rules would have raised the goal."""
    rises_seen: int
    heat: float
    moves: int


class Engine(NamedTuple):
    objectives: int
    evaluate: Callable[[Any, Ints, Floats], None]
    anneal: Callable[[Any, Walk, int, float], None]


@kernel
def copy(source: Ints, target: Ints) -> None:
    for at in range(len(source)):
        target[at] = source[at]


@kernel
def _value(w: Walk, rows: Floats, row: int) -> float:
    total = rows[row, len(w.figures) - 1]
    for at in range(len(w.figures) - 1):
        total += rows[row, at] * w.figures[at]
    return float(total)


@kernel
def _rank_trial(w: Walk) -> None:
    excess, value = 0.0, -math.inf
    for row in range(len(w.limits)):
        excess += max(0.0, _value(w, w.limits, row))
    for row in range(len(w.terms)):
        value = max(value, _value(w, w.terms, row))
    w.trial_rank[0], w.trial_rank[1], w.trial_rank[2] = w.figures[len(w.figures) - 1], excess, value
    for at in range(3):
        if w.trial_rank[at] != w.best_rank[at]:
            if w.trial_rank[at] < w.best_rank[at]:
                copy(w.trial, w.best)
                w.best_rank[0], w.best_rank[1], w.best_rank[2] = w.trial_rank[0], excess, value
            return


@kernel
def _decide(w: Walk) -> None:
    rise = w.trial_rank[2] - w.rank[2]
    if rise > 1e-9 * abs(w.rank[2]) and w.trial_rank[0] <= w.rank[0]:
        w.rises[w.rises_seen % len(w.rises)] = rise
        w.rises_seen += 1
    breaches = w.prices[0] * (w.trial_rank[0] - w.rank[0]) + w.prices[1] * (w.trial_rank[1] - w.rank[1])
    steps = 0.0 if w.rank[0] == math.inf else rise / w.heat + breaches
    if steps <= 0 or (steps < 20 and steps <= exponential(w.dice)):
        copy(w.trial, w.genes)
        w.rank[0], w.rank[1], w.rank[2] = w.trial_rank[0], w.trial_rank[1], w.trial_rank[2]
    w.moves += 1
    if w.moves % _BETWEEN_PRICES == 0:  # so that the walk keeps near the edge, and mostly inside it
        for at in range(2):
            w.prices[at] = min(1e15, w.prices[at] * 1.05) if w.rank[at] > 0 else max(1e-9, w.prices[at] * 0.98)


def engine(
    objectives: int, decode: Callable[[Any, Ints, Floats], None], move: Callable[[Any, Ints, Dice], None]
) -> Engine:
    """`decode` repairs the genes and fills in their figures. `move` changes them in a way that may well pay."""

    def evaluate(data: Any, population: Ints, figures: Floats) -> None:
        for at in range(len(population)):
            decode(data, population[at], figures[at])

    def anneal(data: Any, w: Walk, moves: int, cooling: float) -> None:
        for _ in range(moves):
            copy(w.genes, w.trial)
            while w.rank[0] < math.inf:  # new genes are first judged as they are
                if len(w.free) > 0 and chance(w.dice, 0.3):
                    gene = w.free[below(w.dice, len(w.free))]
                    w.trial[gene] = below(w.dice, w.choices[gene])
                else:
                    move(data, w.trial, w.dice)
                if chance(w.dice, 0.65):
                    break
            decode(data, w.trial, w.figures)
            _rank_trial(w)
            _decide(w)
            w.heat *= cooling

    for function in (evaluate, anneal):  # Numba names its cache files after this
        function.__qualname__ = f"{decode.__module__.replace('.', '_')}_{function.__name__}"
    return Engine(objectives, entry(evaluate), entry(anneal))
