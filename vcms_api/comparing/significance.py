"""Says how sure the differences between solvers are: on each shop over its seeds, and over all shops."""

import statistics
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from vcms_api.comparing import inference
from vcms_api.plugin.goal import Objective

ALL_SHOPS = "all shops"
GAP = Objective("gap", "The share by which a shop's mean is worse than its best known value.")


class Sample(NamedTuple):
    """What the solvers reached in one measure. A *block* is a seed on one shop, or a shop among all."""

    shop: str
    measure: Objective
    values: Mapping[str, Mapping[Hashable, float]]
    """For each solver, its value in each block in which it has a plan."""


class Interval(NamedTuple):
    """One solver's mean, with its 95% confidence interval."""

    shop: str
    measure: str
    solver: str
    blocks: int
    mean: float
    low: float | None
    high: float | None


class PairTest(NamedTuple):
    """Two solvers, compared in the blocks in which both have a plan."""

    shop: str
    measure: str
    solver: str
    other: str
    pairs: int
    difference: float
    """The mean of the solver's value less the other's. `low` and `high` are its 95% confidence interval."""
    low: float | None
    high: float | None
    t: float | None
    t_p: float | None
    wilcoxon: float
    wilcoxon_p: float
    holm_p: float
    """The t-test's p-value, or Wilcoxon's if there is none, adjusted for the number of pairs of solvers."""
    better: str | None
    """The better solver, if `holm_p` is below 0.05."""


class Rank(NamedTuple):
    """One solver's mean rank in the blocks in which all have a plan, with Friedman's test of all the ranks."""

    shop: str
    measure: str
    solver: str
    blocks: int
    mean_rank: float
    chi_square: float | None
    p: float | None


def as_gaps(sample: Sample, best_known: float) -> Sample:
    """Gives the values as gaps, which have no unit. If the best is 0, they are shares of the largest value."""
    sizes = (abs(value) for own in sample.values.values() for value in own.values())
    scale = abs(best_known) or max(sizes, default=0.0) or 1.0
    sign = -1 if sample.measure.maximise else 1
    gaps = {
        solver: {block: sign * (value - best_known) / scale for block, value in own.items()}
        for solver, own in sample.values.items()
    }
    return Sample(sample.shop, GAP, gaps)


def across_shops(samples: Sequence[Sample]) -> list[Sample]:
    """Gives, for each measure that several shops have, a sample with each solver's mean on each shop.

    The runs on one shop are no independent evidence about other shops, so a shop counts once.
    """
    joined = []
    for measure in dict.fromkeys(sample.measure for sample in samples):
        alike = [sample for sample in samples if sample.measure == measure]
        means: dict[str, dict[Hashable, float]] = {}
        for sample in alike:
            for solver, own in sample.values.items():
                means.setdefault(solver, {})[sample.shop] = statistics.fmean(own.values())
        if len(alike) > 1:
            joined.append(Sample(ALL_SHOPS, measure, means))
    return joined


def intervals(sample: Sample) -> Iterator[Interval]:
    """Gives each solver's mean with its interval."""
    for solver, own in sample.values.items():
        values = list(own.values())
        ends = inference.confidence_interval(values)
        yield Interval(sample.shop, sample.measure.name, solver, len(values), statistics.fmean(values), *ends)


def pair_tests(sample: Sample) -> Iterator[PairTest]:
    """Tests each pair of solvers that have two blocks or more in common."""
    tests = []
    for (solver, own), (other, others) in combinations(sample.values.items(), 2):
        blocks = [block for block in own if block in others]
        if len(blocks) < 2:
            continue
        differences = inference.differences([own[block] for block in blocks], [others[block] for block in blocks])
        low, high = inference.confidence_interval(differences)
        t, t_p = inference.paired_t(differences)
        rank_sum, wilcoxon_p = inference.wilcoxon(differences)
        tests.append(
            PairTest(
                sample.shop, sample.measure.name, solver, other, len(blocks), statistics.fmean(differences), low, high,
                t, t_p, rank_sum, wilcoxon_p, holm_p=wilcoxon_p if t_p is None else t_p, better=None,
            )
        )  # fmt: skip
    for test, adjusted in zip(tests, inference.holm([test.holm_p for test in tests]), strict=True):
        ahead = test.solver if sample.measure.beats(test.difference, 0.0) else test.other
        yield test._replace(holm_p=adjusted, better=ahead if adjusted < inference.LEVEL else None)


def ranks(sample: Sample) -> Iterator[Rank]:
    """Ranks the solvers, the best first, if there are several and some block has a plan of each."""
    if len(sample.values) < 2:
        return
    first, *others = by_solver = list(sample.values.values())
    blocks = [block for block in first if all(block in own for own in others)]
    if not blocks:
        return
    sign = -1 if sample.measure.maximise else 1
    mean_ranks, chi_square, p = inference.friedman([[sign * own[block] for own in by_solver] for block in blocks])
    for solver, mean_rank in zip(sample.values, mean_ranks, strict=True):
        yield Rank(sample.shop, sample.measure.name, solver, len(blocks), mean_rank, chi_square, p)
