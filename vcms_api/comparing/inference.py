"""Confidence intervals and tests of significance, from SciPy.

This is the one module of the core that uses SciPy. It imports it only inside its functions, so that no other command
pays the second that loading it takes.
"""

import math
import statistics
from collections.abc import Sequence

LEVEL = 0.05
"""A test claims a difference at this level, and an interval misses the true mean this often."""
_DIGITS = 9
"""Values that agree in so many digits are tied, since sums are rounded."""


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")


def differences(first: Sequence[float], second: Sequence[float]) -> list[float]:
    """Gives the difference of each pair, without the noise of rounding, which would break ties at random."""
    pairs = zip(first, second, strict=True)
    return [0.0 if _rounded(one) == _rounded(other) else _rounded(one - other) for one, other in pairs]


def confidence_interval(values: Sequence[float]) -> tuple[float, float] | tuple[None, None]:
    """Gives Student's interval for the mean. One value has none."""
    if len(values) < 2:
        return None, None
    from scipy import stats

    quantile = float(stats.t.ppf(1 - LEVEL / 2, len(values) - 1))
    mean, half = statistics.fmean(values), quantile * statistics.stdev(values) / math.sqrt(len(values))
    return mean - half, mean + half


def paired_t(differences: Sequence[float]) -> tuple[float, float] | tuple[None, None]:
    """Gives t and its two-sided p-value. Differences that do not vary have none."""
    if len(set(differences)) < 2:
        return None, None
    from scipy import stats

    test = stats.ttest_1samp(differences, 0.0)
    return float(test.statistic), float(test.pvalue)


def wilcoxon(differences: Sequence[float]) -> tuple[float, float]:
    """Gives the smaller sum of signed ranks and its two-sided p-value. Pairs that are equal are left out."""
    unequal = [difference for difference in differences if difference]
    if len(unequal) < 2:
        return 0.0, 1.0
    from scipy import stats

    test = stats.wilcoxon(unequal)
    return float(test.statistic), float(test.pvalue)


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjusts the p-values of several tests, so that the chance of any false claim among them stays at the level."""
    adjusted = [1.0] * len(p_values)
    highest = 0.0
    for smaller, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        highest = max(highest, min(1.0, (len(p_values) - smaller) * p_values[index]))
        adjusted[index] = highest
    return adjusted


def friedman(blocks: Sequence[Sequence[float]]) -> tuple[list[float], float | None, float | None]:
    """Gives each contestant's mean rank, where the least value of a block has rank 1, and then χ² and its p-value.

    The test needs three contestants and two blocks, and some block that is not all tied.
    """
    from scipy import stats

    ranks = [stats.rankdata(list(map(_rounded, block))).tolist() for block in blocks]
    by_contestant = list(zip(*ranks, strict=True))
    mean_ranks = list(map(statistics.fmean, by_contestant))
    if len(by_contestant) < 3 or len(blocks) < 2 or all(len(set(block)) == 1 for block in ranks):
        return mean_ranks, None, None
    test = stats.friedmanchisquare(*by_contestant)
    return mean_ranks, float(test.statistic), float(test.pvalue)
