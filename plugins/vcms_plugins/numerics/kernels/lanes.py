"""Rows of figures on which a kernel reckons all at once, with the processor's vector instructions.

Numba makes no vector code of a loop over a dozen items. *Lanes* are such a row as one value, in single precision.
`+`, `-`, `*` and `/` work lane by lane, also with a plain number. `<` and `>` give a *mask*, which is a whole number
with a bit for each lane. The functions here work only inside kernels, except for those that make or view an array.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

Lanes = Any
LaneArray = NDArray[np.void]
"""Each item of this array is one row of lanes."""
WIDTHS = (16, 32, 64)
"""A kernel is compiled anew for each width. No mask has room for more."""
_ALIGNMENT = 64
_FLOAT, _INDEX, _MASK = ir.FloatType(), ir.IntType(32), ir.IntType(64)


def new_lanes(shape: tuple[int, ...], count: int) -> LaneArray:
    """Gives an array of zeros whose items each have at least so many lanes."""
    dtype = np.dtype([("lanes", np.float32, min(width for width in WIDTHS if width >= count))])
    size = math.prod(shape) * dtype.itemsize
    memory = np.zeros(size + _ALIGNMENT, dtype=np.uint8)
    start = -memory.ctypes.data % _ALIGNMENT
    return memory[start : start + size].view(dtype).reshape(shape)


def as_lanes(figures: NDArray[Any]) -> LaneArray:
    """Gives an array whose items are the last axis of the figures, filled up with zeros."""
    array = new_lanes(figures.shape[:-1], figures.shape[-1])
    figures_in(array)[..., : figures.shape[-1]] = figures
    return array


def figures_in(array: LaneArray) -> NDArray[np.float32]:
    """Gives a view in which the lanes are a further axis."""
    figures: NDArray[np.float32] = array["lanes"]
    return figures


class LanesType(types.Type):
    """This is Numba's type of a row of lanes."""

    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"Lanes{width}")


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    """In machine code, the lanes are one vector."""

    def __init__(self, manager: Any, kind: LanesType) -> None:
        super().__init__(manager, kind, ir.VectorType(_FLOAT, kind.width))


def _lanes_among(*kinds: Any) -> LanesType | None:
    return next((kind for kind in kinds if isinstance(kind, LanesType)), None)


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INDEX, len(order)), order))


def _vectors(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    """Writes the code that puts each plain number among the values into all lanes."""
    width, vectors = max(kind.width for kind in kinds if isinstance(kind, LanesType)), []
    for kind, value in zip(kinds, values, strict=True):
        if isinstance(kind, LanesType):
            vectors.append(value)
        else:
            number = context.cast(builder, value, kind, types.float32)
            first = builder.insert_element(ir.Constant(ir.VectorType(_FLOAT, width), None), number, _INDEX(0))
            vectors.append(_shuffled(builder, first, [0] * width))
    return vectors


def _define(operation: Any, write: Callable[..., Any], result: Any = None) -> None:
    """Teaches Numba an operator for two rows of lanes, or for one and a number. It gives lanes or else `result`."""

    def type_of(_: Any) -> Any:
        return lambda one, other: _lanes_among(one, other) and (result or _lanes_among(one, other))

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return write(builder, *_vectors(context, builder, signature.args, arguments))

    type_callable(operation)(type_of)
    for kinds in ((LanesType, LanesType), (LanesType, types.Number), (types.Number, LanesType)):
        lower_builtin(operation, *kinds)(generate)


def _greater(builder: Any, one: Any, other: Any) -> Any:
    bits = builder.bitcast(builder.fcmp_ordered(">", one, other), ir.IntType(one.type.count))
    return builder.zext(bits, _MASK)


def _smaller(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", one, other), one, other)


def _larger(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", one, other), one, other)


for _operation, _write in {
    operator.add: ir.IRBuilder.fadd,
    operator.iadd: ir.IRBuilder.fadd,
    operator.sub: ir.IRBuilder.fsub,
    operator.isub: ir.IRBuilder.fsub,
    operator.mul: ir.IRBuilder.fmul,
    operator.truediv: ir.IRBuilder.fdiv,
}.items():
    _define(_operation, _write)
_define(operator.gt, _greater, types.int64)
_define(operator.lt, lambda builder, one, other: _greater(builder, other, one), types.int64)


def _lane_by_lane(write: Callable[..., Any]) -> Any:
    def function(_: Any, one: Any, other: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return write(builder, *_vectors(context, builder, signature.args, arguments))

        kind = _lanes_among(one, other)
        return kind and (kind(one, other), generate)

    return intrinsic(function)


def _folded(builder: Any, write: Callable[..., Any], vector: Any) -> Any:
    """Writes the code that joins the two halves of a vector until one figure is left."""
    while half := vector.type.count // 2:
        lower, upper = (_shuffled(builder, vector, list(range(first, first + half))) for first in (0, half))
        vector = write(builder, lower, upper)
    return builder.extract_element(vector, _INDEX(0))


def _over_all_lanes(write: Callable[..., Any]) -> Any:
    def function(_: Any, lanes: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.fpext(_folded(builder, write, arguments[0]), ir.DoubleType())

        return types.float64(lanes), generate

    return intrinsic(function)


smaller, larger = _lane_by_lane(_smaller), _lane_by_lane(_larger)
"""These give the smaller or the larger figure in each lane. One of the two may be a plain number."""
least, total = _over_all_lanes(_smaller), _over_all_lanes(ir.IRBuilder.fadd)
"""These give the least figure of all lanes, and their sum."""


@intrinsic  # type: ignore[untyped-decorator]
def where(_: Any, mask: Any, inside: Any, outside: Any) -> Any:
    """Gives `inside` in the mask's lanes, and `outside` in the others. One of the two may be a plain number."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        width = signature.return_type.width
        bits = builder.bitcast(builder.trunc(arguments[0], ir.IntType(width)), ir.VectorType(ir.IntType(1), width))
        return builder.select(bits, *_vectors(context, builder, signature.args[1:], arguments[1:]))

    kind = _lanes_among(inside, outside)
    return kind and (kind(types.int64, inside, outside), generate)


@intrinsic  # type: ignore[untyped-decorator]
def in_lane(_: Any, lanes: Any, lane: Any) -> Any:
    """Gives the figure in one lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.fpext(builder.extract_element(*arguments), ir.DoubleType())

    return types.float64(lanes, types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def first_lane(_: Any, mask: Any) -> Any:
    """Gives the first lane of a mask that is not empty."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.false_bit)

    return types.int64(types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def lane_of_least(_: Any, lanes: Any) -> Any:
    """Gives the first lane that holds the least figure."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lowest = _folded(builder, _smaller, arguments[0])
        above = _greater(builder, *_vectors(context, builder, (lanes, types.float32), (arguments[0], lowest)))
        return builder.cttz(builder.not_(above), cgutils.false_bit)

    return types.int64(lanes), generate


@intrinsic  # type: ignore[untyped-decorator]
def rounded_down(_: Any, lanes: Any) -> Any:
    """Drops the fraction in each lane. No figure may be negative."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sitofp(builder.fptosi(arguments[0], ir.VectorType(_INDEX, lanes.width)), arguments[0].type)

    return lanes(lanes), generate


@intrinsic  # type: ignore[untyped-decorator]
def look_up(_: Any, table: Any, places: Any) -> Any:
    """Gives the items of a flat array of single-precision figures, at the place that each lane names."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        items, found = context.make_array(table)(context, builder, arguments[0]).data, arguments[1]
        whole = builder.fptosi(arguments[1], ir.VectorType(_INDEX, places.width))
        for lane in map(_INDEX, range(places.width)):
            item = builder.load(builder.gep(items, [builder.extract_element(whole, lane)]))
            found = builder.insert_element(found, item, lane)
        return found

    return places(table, places), generate
