"""Random numbers from a stream that each search owns, so that a seed repeats on any thread."""

import math

import numpy as np
from numpy.typing import NDArray

from vcms_plugins.numerics.kernels.bundle import Bundle
from vcms_plugins.numerics.kernels.compiling import kernel


class Dice(Bundle):
    """The dice are the state of one stream of random numbers."""

    counter: NDArray[np.uint64]


def new_dice(*seeds: int) -> Dice:
    """Gives dice whose stream depends on nothing but the seeds."""
    return Dice(counter=np.random.SeedSequence(seeds).generate_state(1, np.uint64))


@kernel
def uniform(dice: Dice) -> float:
    """Draws a number from [0, 1), by the SplitMix64 generator, whose published constants these are."""
    dice.counter[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = dice.counter[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) / 2.0**53


@kernel
def below(dice: Dice, limit: int) -> int:
    """Draws a whole number from 0 up to, but not including, the limit."""
    return int(uniform(dice) * limit)


@kernel
def between(dice: Dice, first: int, end: int) -> int:
    """Draws a whole number from `first` up to, but not including, `end`."""
    return first + int(uniform(dice) * (end - first))


@kernel
def chance(dice: Dice, probability: float) -> bool:
    """Gives True with the given probability."""
    return uniform(dice) < probability


@kernel
def exponential(dice: Dice) -> float:
    """Draws from the exponential distribution with the mean 1."""
    return -math.log(1.0 - uniform(dice))
