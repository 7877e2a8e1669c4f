"""Named arrays and numbers that a kernel receives as one pointer.

Numba copies a tuple of arrays at every call, and counts references at every read of a jitclass field.
Either costs more than the small kernels themselves. A bundle is a table of addresses and shapes instead:
`state.load[t, slot]` compiles to two loads. Python keeps the arrays alive; a kernel must not return one.
"""

import zlib
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.types.containers import UniTuple
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)
from numba.np.arrayobj import populate_array
from numpy.typing import NDArray

from vcms_plugins.numerics.kernels.forward import ForwardArray
from vcms_plugins.numerics.kernels.lanes import LanesType, figures_in

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

_WORD = ir.IntType(64)


class Bundle:
    """Subclasses annotate their fields, and get each as a keyword: an array, a bundle, an int or a float.

    Numbers can be set again, from Python and from kernels. Arrays can only be written into.
    """

    def __init__(self, **values: Any) -> None:
        declared = type(self).__annotations__
        if values.keys() != declared.keys():
            raise TypeError(f"{type(self).__name__}: check the fields {values.keys() ^ declared.keys()}")
        words: list[int] = []
        fields: dict[str, tuple[Any, int]] = {}
        for name, hint in declared.items():
            value = values[name]
            if hint in (int, float, bool):
                fields[name] = (types.float64 if hint is float else types.int64, len(words))
                words.append(0)
                continue
            if isinstance(value, Bundle):
                fields[name] = (value._numba_type_, len(words))
                words.append(value._address)
            else:
                value = np.ascontiguousarray(value)
                fields[name] = (self._array_type(value), len(words))
                words += [value.ctypes.data, *value.shape]
            vars(self)[name] = value
        table = np.array(words, dtype=np.int64)
        vars(self).update(
            _table=table, _address=table.ctypes.data, _numba_type_=_BundleType(type(self).__name__, fields)
        )
        for name in declared.keys() - vars(self).keys():
            setattr(self, name, values[name])

    def _array_type(self, array: NDArray[Any]) -> Any:
        return types.Array(numba.from_dtype(array.dtype), array.ndim, "C")

    def _number(self, name: str) -> Any:
        fields = vars(self)["_numba_type_"].fields
        if name not in fields or not isinstance(fields[name][0], types.Number):
            raise AttributeError(f"{type(self).__name__} has no number {name}")
        kind, at = fields[name]
        return vars(self)["_table"][at : at + 1].view(kind.name)

    def __getattr__(self, name: str) -> Any:
        return self._number(name).item()

    def __setattr__(self, name: str, value: Any) -> None:
        self._number(name)[0] = value


class ForwardBundle(Bundle):
    """In kernels, this bundle's arrays give only single items and never count from the end. They may hold lanes."""

    def _array_type(self, array: NDArray[Any]) -> Any:
        if array.dtype.names:
            return ForwardArray(LanesType(figures_in(array).shape[-1]), array.ndim, "C", aligned=False)
        return ForwardArray(numba.from_dtype(array.dtype), array.ndim, "C")


class _BundleType(types.Type):
    """This is Numba's type of a bundle. It knows each field's type and its position in the table."""

    def __init__(self, name: str, fields: dict[str, tuple[Any, int]]) -> None:
        self.fields = fields
        # Numba tells types apart by their names, and does so millions of times as it compiles.
        super().__init__(f"{name}_{zlib.crc32(repr(fields).encode()):x}")


@register_model(_BundleType)
class _BundleModel(models.PrimitiveModel):  # type: ignore[misc]
    """In machine code, a bundle is a pointer to its table."""

    def __init__(self, manager: Any, kind: _BundleType) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    """This tells Numba the type of `bundle.field`."""

    key = _BundleType

    def generic_resolve(self, bundle: _BundleType, name: str) -> Any:
        return bundle.fields[name][0] if name in bundle.fields else None


@unbox(_BundleType)  # type: ignore[untyped-decorator]
def _unbox(kind: _BundleType, bundle: Any, c: Any) -> Any:
    """Writes the code that takes the table's address from a bundle that Python passes in."""
    address = c.pyapi.object_getattr_string(bundle, "_address")
    pointer = c.builder.inttoptr(c.pyapi.long_as_longlong(address), _WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer)


def _word(builder: Any, table: Any, at: int, kind: Any) -> Any:
    """Writes the code for a pointer to one word of the table."""
    return builder.bitcast(builder.gep(table, [_WORD(at)]), kind.as_pointer())


def _constant(builder: Any, table: Any, at: int, kind: Any) -> Any:
    """Writes the code that reads a word which never changes, so that LLVM may move it out of loops."""
    value = builder.load(_word(builder, table, at, kind))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@lower_getattr_generic(_BundleType)  # type: ignore[untyped-decorator]
def _get(context: Any, builder: Any, bundle: _BundleType, table: Any, name: str) -> Any:
    """Writes the code that reads a field. An array is put together from its address and shape."""
    kind, at = bundle.fields[name]
    if isinstance(kind, types.Number):
        return builder.load(_word(builder, table, at, context.get_value_type(kind)))
    if isinstance(kind, _BundleType):
        return _constant(builder, table, at, _WORD.as_pointer())
    item = context.get_data_type(kind.dtype)
    shape = [_constant(builder, table, at + 1 + axis, _WORD) for axis in range(kind.ndim)]
    strides = [_WORD(context.get_abi_sizeof(item))]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    array = context.make_array(kind)(context, builder)
    populate_array(array, _constant(builder, table, at, item.as_pointer()), shape, strides, strides[-1], None)
    return array._getvalue()


@lower_setattr_generic(_BundleType)  # type: ignore[untyped-decorator]
def _set(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    """Writes the code that sets a number."""
    kind, at = signature.args[0].fields[name]
    value = context.cast(builder, arguments[1], signature.args[1], kind)
    builder.store(value, _word(builder, arguments[0], at, context.get_value_type(kind)))


@intrinsic  # type: ignore[untyped-decorator]
def address_of(_: Any, array: Any, index: Any) -> Any:
    """Gives the address of `array[index]`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        at = cgutils.unpack_tuple(builder, arguments[1]) if isinstance(index, UniTuple) else [arguments[1]]
        view = context.make_array(array)(context, builder, arguments[0])
        return builder.ptrtoint(cgutils.get_item_pointer(context, builder, array, view, at), _WORD)

    return types.int64(array, index), generate
