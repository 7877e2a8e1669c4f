"""Annealing over genes, compiled together with a model's decoder and its moves."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from vcms_plugins.numerics.kernels.bundle import Bundle, Floats, Ints
from vcms_plugins.numerics.kernels.compiling import entry, kernel
from vcms_plugins.numerics.kernels.dice import Dice, below, chance, exponential

_BETWEEN_PRICES = 64
"""After so many moves, the prices of the breaches are adjusted."""
_PRICE_RISE, _PRICE_FALL = 1.05, 0.98
"""A price rises faster than it falls, so that the walk keeps near the edge of the rules, and mostly inside it."""
_LOWEST_PRICE, _HIGHEST_PRICE = 1e-9, 1e15
_HOPELESS = 20
"""A move that is worse by so many temperatures is turned down without a draw."""
_BLIND_CHANGES = 0.3
"""This share of the changes draws one gene anew, which reaches plans that the model's own moves do not."""
_LAST_CHANGE = 0.65
"""This is the chance that a move ends after each change. Some gains need several changes at once."""


class Walk(Bundle):
    """A walk is the state of one thread's annealing: its current genes, those on trial, and the best."""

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
    """The prices of the two breaches, as multiples of the temperature."""
    rises: Floats
    """By how much the latest moves that kept the rules would have raised the goal."""
    rises_seen: int
    temperature: float
    moves: int


class Engine(NamedTuple):
    """An engine holds a model's compiled functions, which rate a population and anneal a walk."""

    objectives: int
    evaluate: Callable[[Any, Ints, Floats], None]
    anneal: Callable[[Any, Walk, int, float], None]


@kernel
def copy(source: Ints, target: Ints) -> None:
    """Copies one array of genes over another."""
    for at in range(len(source)):
        target[at] = source[at]


@kernel
def _value(walk: Walk, rows: Floats, row: int) -> float:
    total = rows[row, len(walk.figures) - 1]
    for at in range(len(walk.figures) - 1):
        total += rows[row, at] * walk.figures[at]
    return float(total)


@kernel
def _rank_trial(walk: Walk) -> None:
    """Ranks the trial by its figures, and keeps it if it is the best so far."""
    excess, value = 0.0, -math.inf
    for row in range(len(walk.limits)):
        excess += max(0.0, _value(walk, walk.limits, row))
    for row in range(len(walk.terms)):
        value = max(value, _value(walk, walk.terms, row))
    walk.trial_rank[0], walk.trial_rank[1], walk.trial_rank[2] = walk.figures[len(walk.figures) - 1], excess, value
    for at in range(3):
        if walk.trial_rank[at] != walk.best_rank[at]:
            if walk.trial_rank[at] < walk.best_rank[at]:
                copy(walk.trial, walk.best)
                walk.best_rank[0], walk.best_rank[1], walk.best_rank[2] = walk.trial_rank[0], excess, value
            return


@kernel
def _decide(walk: Walk) -> None:
    """Takes the trial or turns it down, by the Metropolis rule."""
    rise = walk.trial_rank[2] - walk.rank[2]
    if rise > 1e-9 * abs(walk.rank[2]) and walk.trial_rank[0] <= walk.rank[0]:
        walk.rises[walk.rises_seen % len(walk.rises)] = rise
        walk.rises_seen += 1
    breaches = walk.prices[0] * (walk.trial_rank[0] - walk.rank[0]) + walk.prices[1] * (
        walk.trial_rank[1] - walk.rank[1]
    )
    steps = 0.0 if walk.rank[0] == math.inf else rise / walk.temperature + breaches
    if steps <= 0 or (steps < _HOPELESS and steps <= exponential(walk.dice)):
        copy(walk.trial, walk.genes)
        walk.rank[0], walk.rank[1], walk.rank[2] = walk.trial_rank[0], walk.trial_rank[1], walk.trial_rank[2]
    walk.moves += 1
    if walk.moves % _BETWEEN_PRICES == 0:
        for at in range(2):
            if walk.rank[at] > 0:
                walk.prices[at] = min(_HIGHEST_PRICE, walk.prices[at] * _PRICE_RISE)
            else:
                walk.prices[at] = max(_LOWEST_PRICE, walk.prices[at] * _PRICE_FALL)


def engine(
    objectives: int, decode: Callable[[Any, Ints, Floats], None], move: Callable[[Any, Ints, Dice], None]
) -> Engine:
    """Builds the engine of a model with that many objectives.

    `decode` repairs the genes and fills in their figures. `move` changes them in a way that may well pay.
    """

    def evaluate(data: Any, population: Ints, figures: Floats) -> None:
        for at in range(len(population)):
            decode(data, population[at], figures[at])

    def anneal(data: Any, walk: Walk, moves: int, cooling: float) -> None:
        for _ in range(moves):
            copy(walk.genes, walk.trial)
            while walk.rank[0] < math.inf:  # new genes are first judged as they are
                if len(walk.free) > 0 and chance(walk.dice, _BLIND_CHANGES):
                    gene = walk.free[below(walk.dice, len(walk.free))]
                    walk.trial[gene] = below(walk.dice, walk.choices[gene])
                else:
                    move(data, walk.trial, walk.dice)
                if chance(walk.dice, _LAST_CHANGE):
                    break
            decode(data, walk.trial, walk.figures)
            _rank_trial(walk)
            _decide(walk)
            walk.temperature *= cooling

    for function in (evaluate, anneal):  # the cache tells the models' engines apart by this
        function.__qualname__ = f"{decode.__module__.replace('.', '_')}_{function.__name__}"
    return Engine(objectives, entry(evaluate), entry(anneal))
