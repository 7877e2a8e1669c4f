"""A bundle's fields, as machine code reads and writes them, against the same arrays in NumPy."""

import gc

import numba
import numpy as np
import pytest

from vcms_plugins.numerics.kernels.bundle import Bundle, Flags, Floats, Ints, address_of


class Inner(Bundle):
    values: Ints
    calls: int


class Outer(Bundle):
    count: int
    cube: Floats
    rate: float
    flags: Flags
    inner: Inner
    is_on: bool


def outer(**changes):
    fields = {
        "count": -(2**62),
        "cube": np.arange(24.0).reshape(2, 3, 4),
        "rate": 0.1,
        "flags": np.array([[True, False, False], [False, True, True]]),
        "inner": Inner(values=np.array([7, 8, 9]), calls=0),
        "is_on": True,
    }
    return Outer(**fields | changes)


@numba.njit
def read_numbers(bundle):
    return bundle.count, bundle.rate, bundle.is_on, bundle.inner.calls


@numba.njit
def read_items(bundle, i, j, k):
    return bundle.cube[i, j, k], bundle.flags[i, j], bundle.inner.values[j]


@numba.njit
def read_sizes(bundle):
    return bundle.cube.shape, bundle.cube.strides, bundle.flags.strides, len(bundle.inner.values)


@numba.njit
def write(bundle):
    bundle.rate = 3
    bundle.is_on = False
    bundle.cube[1, 2, 3] = -1.5
    bundle.flags[1, 0] = True
    for _ in range(5):
        bundle.inner.calls += 1
        bundle.inner.values[0] += bundle.inner.calls


def test_a_kernel_reads_numbers_as_python_last_set_them():
    bundle = outer()
    assert read_numbers(bundle) == (-(2**62), 0.1, 1, 0)
    bundle.count, bundle.rate, bundle.inner.calls = 5, np.inf, 2
    assert read_numbers(bundle) == (5, np.inf, 1, 2)


@pytest.mark.parametrize(
    "cube",
    [np.arange(24.0).reshape(2, 3, 4), np.arange(30.0).reshape(5, 3, 2).T, np.arange(48.0).reshape(2, 3, 8)[..., ::2]],
    ids=["plain", "transposed", "strided"],
)
def test_a_kernel_reads_every_item_of_every_array(cube):
    bundle = outer(cube=cube)
    for i, j, k in [*np.ndindex(cube.shape), (-1, -2, -3)]:
        assert read_items(bundle, i, j, k) == (cube[i, j, k], bundle.flags[i, j], [7, 8, 9][j])


def test_shapes_belong_to_the_bundle_and_not_to_the_compiled_code():
    assert read_sizes(outer()) == ((2, 3, 4), (96, 32, 8), (3, 1), 3)
    other = outer(cube=np.zeros((1, 5, 2)), inner=Inner(values=np.zeros(0, np.int64), calls=0))
    assert read_sizes(other) == ((1, 5, 2), (80, 16, 8), (3, 1), 0)
    assert len(read_sizes.signatures) == 1


def test_what_a_kernel_writes_reaches_the_given_arrays_and_nothing_else():
    cube = np.zeros((2, 3, 4))
    bundle, bystander = outer(cube=cube), outer()
    write(bundle)
    assert (bundle.count, bundle.rate, bundle.is_on, bundle.inner.calls) == (-(2**62), 3.0, 0, 5)
    assert cube.ravel().tolist() == [0.0] * 23 + [-1.5]
    assert bundle.flags.tolist() == [[True, False, False], [True, True, True]]
    assert bundle.inner.values.tolist() == [22, 8, 9]
    assert read_numbers(bystander) == (-(2**62), 0.1, 1, 0)


def test_a_bundle_keeps_its_arrays_and_inner_bundles_alive():
    bundle = outer(cube=np.arange(24.0).reshape(4, 3, 2).T)
    gc.collect()
    _reusing_freed_memory = [(np.full(24, -1.0), np.full(3, -1)) for _ in range(100)]
    assert read_items(bundle, 1, 2, 3) == (23.0, True, 9)


def test_arrays_of_another_type_get_their_own_machine_code():
    last = numba.njit(lambda inner: inner.values[-1])
    assert last(Inner(values=np.array([1, 2]), calls=0)) == 2
    assert last(Inner(values=np.array([0.5, 1.5], np.float32), calls=0)) == 1.5


def test_the_address_of_an_item_is_numpys():
    addresses = numba.njit(lambda b: (address_of(b.cube, (1, 2, 1)), address_of(b.inner.values, 2)))
    bundle = outer()
    assert addresses(bundle) == (bundle.cube[1, 2, 1:].ctypes.data, bundle.inner.values[2:].ctypes.data)


def test_a_missing_or_unknown_field_is_named():
    with pytest.raises(TypeError, match="calls"):
        Inner(values=np.zeros(1))
    with pytest.raises(TypeError, match="colour"):
        outer(colour=1)
    with pytest.raises(numba.TypingError, match="colour"):
        numba.njit(lambda bundle: bundle.colour)(outer())


@pytest.mark.parametrize("field", ["cube", "inner", "colour"])
def test_only_numbers_can_be_set_again(field):
    with pytest.raises(AttributeError, match=field):
        setattr(outer(), field, np.zeros(1))
