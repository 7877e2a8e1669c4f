"""The statistics of experiments, against values that are worked out here or stand in printed tables."""

import math
from collections import Counter
from itertools import combinations
from random import Random

import pytest

import vcms_api
from shops import solved
from vcms_api import Objective
from vcms_api.comparing import significance
from vcms_api.comparing.inference import holm
from vcms_api.comparing.levels import orthogonal_array, orthogonal_design
from vcms_api.comparing.responses import signal_to_noise
from vcms_api.comparing.significance import Sample

COST, EFFICACY = Objective("cost", ""), Objective("efficacy", "", maximise=True)


def sample(measure=COST, shop="one", **values):
    return Sample(shop, measure, {solver: dict(enumerate(own)) for solver, own in values.items()})


def test_an_interval_is_students():
    # The mean is 12, and the variance (4 + 4 + 16) / 2. Tables give t = 4.303 for two degrees of freedom.
    several, single = significance.intervals(sample(several=[10, 10, 16], single=[7]))
    half = 4.303 * math.sqrt(12 / 3)
    assert several[3:] == pytest.approx((3, 12, 12 - half, 12 + half), abs=1e-3)
    assert single[3:] == (1, 7, None, None)


def test_the_paired_t_test():
    # The differences 1, 2 and 6 have the mean 3 and the variance 7. With two degrees of freedom, p = 1 − t / √(2 + t²).
    (test,) = significance.pair_tests(sample(a=[11, 22, 36], b=[10, 20, 30]))
    t = 3 / math.sqrt(7 / 3)
    assert (test.difference, test.t, test.t_p) == pytest.approx((3, t, 1 - t / math.sqrt(2 + t * t)))
    assert (test.low, test.high) == pytest.approx((3 - 4.303 * 3 / t, 3 + 4.303 * 3 / t), abs=1e-3)
    assert test.better is None


def test_the_t_test_of_the_cubic_papers_medium_sizes():
    """Its table 19 prints a mean difference of −0.04972, and 0.004 for the one-sided test."""
    medium = sample(EFFICACY, ga=[0.88157, 0.92646, 0.87427], lingo=[0.92573, 0.97332, 0.93241])
    (test,) = significance.pair_tests(medium)
    assert (round(test.difference, 5), round(test.t_p / 2, 3), test.better) == (-0.04972, 0.004, "lingo")


def test_wilcoxons_test_leaves_out_equal_pairs():
    # Of the ranks 1 to 6, only 2 is negative. Three of the 64 ways to give signs have a sum of at most 2.
    (test,) = significance.pair_tests(sample(a=[1, -2, 3, 4, 5, 6, 0.1 + 0.2], b=[0, 0, 0, 0, 0, 0, 0.3]))
    assert (test.pairs, test.wilcoxon, test.wilcoxon_p) == (7, 2, pytest.approx(2 * 3 / 64))


def test_differences_that_do_not_vary_are_left_to_wilcoxon():
    same, behind, _ = significance.pair_tests(sample(a=[5, 6], b=[5, 6], c=[6, 7]))
    assert (same.t, same.wilcoxon_p, same.better) == (None, 1, None)
    assert (behind.t, behind.wilcoxon_p, behind.better) == (None, 0.5, None)


def test_holms_correction():
    assert holm([0.04, 0.01, 0.03]) == pytest.approx([2 * 0.03, 3 * 0.01, 2 * 0.03])


@pytest.mark.parametrize(("measure", "expected"), [(COST, [1.25, 2, 2.75]), (EFFICACY, [2.75, 2, 1.25])])
def test_friedmans_ranks(measure, expected):
    # The sums of ranks are 5, 8 and 11, so χ² = 12 / (4 × 3 × 4) × 210 − 3 × 4 × 4. Its tail is exp(−χ² / 2).
    ranks = list(significance.ranks(sample(measure, a=[1, 10, 5, 8, 0], b=[2, 30, 6, 7], c=[3, 20, 7, 9])))
    assert [rank.mean_rank for rank in ranks] == expected
    assert (ranks[0].blocks, ranks[0].chi_square, ranks[0].p) == pytest.approx((4, 4.5, math.exp(-2.25)))


def test_a_shop_counts_once_and_by_its_gap():
    cheap = significance.as_gaps(sample(shop="cheap", a=[10, 12], b=[15, 15]), 10)
    dear = significance.as_gaps(sample(EFFICACY, shop="dear", a=[1000, 1000], b=[900, 700]), 1000)
    (joined,) = significance.across_shops([cheap, dear])
    assert joined.values == {"a": {"cheap": 0.1, "dear": 0}, "b": {"cheap": 0.5, "dear": 0.2}}


@pytest.mark.parametrize(("size", "columns", "rows"), [(2, 3, 4), (2, 7, 8), (3, 5, 27), (4, 5, 16), (5, 6, 25)])
def test_any_two_columns_of_an_array_hold_each_pair_equally_often(size, columns, rows):
    array = orthogonal_array(size, columns)
    assert (len(array), len(array[0])) == (rows, columns)
    for one, other in combinations(zip(*array, strict=True), 2):
        assert list(Counter(zip(one, other, strict=True)).values()) == [rows // size**2] * size**2


def test_the_array_for_four_options_is_taguchis_l9():
    design = orthogonal_design(dict.fromkeys("ABCD", "123"))
    printed = "1111 1222 1333 2123 2231 2312 3132 3213 3321"
    assert " ".join("".join(row.values()) for row in design) == printed


def test_signal_to_noise_ratios():
    assert signal_to_noise([2, 14], maximise=False) == pytest.approx(-20)  # the mean square is 100
    assert signal_to_noise([1 / 2, 1 / 14], maximise=True) == pytest.approx(-20)
    assert [signal_to_noise(values, maximise=True) for values in ([0, 1], [-1, 2])] == [None, None]


def test_a_solver_is_told_from_itself_about_one_time_in_twenty():
    """Real runs of `ga` are dealt to two names at random. 400 fair tests make 20 claims, give or take 4.4."""
    shop, dice = vcms_api.load("example:reliability"), Random(0)
    runs = (solved(shop, 2, solver="ga", seed=seed, options={"population": 20}) for seed in range(40))
    costs = [result.plans[0].objectives["cost"] for result in runs]
    hands = (dice.sample(costs, 20) for _ in range(400))
    tests = [next(significance.pair_tests(sample(a=hand[:10], b=hand[10:]))) for hand in hands]
    assert 9 <= sum(test.better is not None for test in tests) <= 31
    assert 9 <= sum(test.wilcoxon_p < 0.05 for test in tests) <= 31
