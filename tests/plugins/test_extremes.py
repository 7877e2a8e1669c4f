"""A few of the shops of the benchmark `extremes`: one of each model, and those that have shown a fault."""

import pytest

from extreme_shops import extreme_shop, faults_on

FOUND = {
    133: "figures that HiGHS refuses",
    209: "a lot that cpsat rounds to no pieces",
    1458: "a bound beyond 64 bits",
}


@pytest.mark.parametrize("seed", [*range(8, 16), *FOUND])
def test_no_solver_fails_hangs_or_claims_what_is_false(seed):
    shop = next(filter(None, map(extreme_shop, range(seed, seed + 800, 8))))
    assert [each for each in faults_on(shop, time_limit=100) if each[1]] == []


@pytest.mark.parametrize("seed", [724, 1678, 1857])
def test_a_plan_that_rounding_has_broken_is_set_aside(seed):
    """Their figures are a billion times apart."""
    faults = {fault for _, fault in faults_on(extreme_shop(seed), time_limit=100) if fault}
    assert all("was set aside" in fault for fault in faults)
