"""A few of the shops of the benchmark `extremes`: one of each model, and those that have shown a fault."""

from itertools import count

import pytest

from extreme_shops import MODELS, extreme_shop, faults_in, solve_with_each

FOUND = {
    133: "figures that HiGHS refuses",
    209: "a lot that cpsat rounds to no pieces",
    1458: "a bound beyond 64 bits",
    1857: "a plan that rounding had broken",
}


def first_valid_shop(seed):
    """Steps on to the next seed of the same model until the shop is valid."""
    return next(filter(None, map(extreme_shop, count(seed, len(MODELS)))))


@pytest.mark.parametrize("seed", [*range(8, 16), *FOUND])
def test_no_solver_fails_hangs_or_claims_what_is_false(seed):
    shop = extreme_shop(seed) if seed in FOUND else first_valid_shop(seed)
    results = solve_with_each(shop, time_limit=100)
    assert {"auto", "search"} <= results.keys()
    if seed not in FOUND:  # there the fault was a crash, and the shop may have no plan
        assert any(result.status != "unknown" for result in results.values()), "No solver has claimed anything."
    assert list(faults_in(shop, results)) == []


@pytest.mark.parametrize("seed", [724, 1678])
def test_a_plan_that_rounding_has_broken_is_set_aside(seed):
    """The figures of these shops are a billion times apart."""
    shop = extreme_shop(seed)
    faults = [fault for _, fault in faults_in(shop, solve_with_each(shop, time_limit=100))]
    assert faults, "No solver's plan is broken any more, so this shop tests nothing."
    assert all("was set aside" in fault for fault in faults)
