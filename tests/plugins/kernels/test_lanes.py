"""Lanes, as machine code reckons with them, against the same figures in NumPy."""

import numba
import numpy as np
import pytest

from vcms_plugins.numerics.kernels.bundle import ForwardBundle
from vcms_plugins.numerics.kernels.lanes import (
    LaneArray,
    as_lanes,
    figures_in,
    first_lane,
    in_lane,
    lane_of_least,
    larger,
    least,
    look_up,
    new_lanes,
    rounded_down,
    smaller,
    total,
    where,
)


class Rows(ForwardBundle):
    given: LaneArray
    found: LaneArray
    table: np.ndarray


@numba.njit
def reckon(rows):
    one, other = rows.given[0], rows.given[1]
    rows.found[0, 0] = (one + 2) * other - 1.5 / one
    rows.found[0, 1] = where(one > other, smaller(one, 30.0), larger(other, one * 2))
    rows.found[1, 0] = look_up(rows.table, one)
    rows.found[1, 1] += rounded_down(one / 4)
    return least(one), total(other), lane_of_least(other), first_lane(one < 40.0), in_lane(one, 3)


@pytest.mark.parametrize("width", [16, 64])
def test_each_lane_is_reckoned_as_numpy_does(width):
    one, other = np.random.default_rng(width).uniform(1, 99, (2, width)).astype(np.float32)
    other[-1], table = 0.5, np.arange(100, dtype=np.float32) ** 2
    rows = Rows(given=as_lanes(np.array([one, other])), found=new_lanes((2, 2), width), table=table)
    figures = reckon(rows)
    assert figures == pytest.approx((one.min(), other.sum(), width - 1, np.argmax(one < 40), one[3]))
    chosen = np.where(one > other, np.minimum(one, 30), np.maximum(other, one * 2))
    expected = [[(one + 2) * other - 1.5 / one, chosen], [np.floor(one) ** 2, one // 4]]
    assert figures_in(rows.found) == pytest.approx(np.array(expected))


def test_a_row_is_filled_up_with_zeros_to_the_next_width():
    assert figures_in(as_lanes(np.ones((1, 17)))).tolist() == [[1] * 17 + [0] * 15]
