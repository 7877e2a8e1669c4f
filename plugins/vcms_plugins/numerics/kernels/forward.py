"""Arrays whose indices never count from the end.

Numba tests every index for whether it is negative. In a short loop over many arrays, that takes a quarter of the time.
"""

import operator
from typing import Any

from numba.core import cgutils, types
from numba.core.types.containers import BaseTuple
from numba.extending import lower_builtin, models, register_model
from numba.np.arrayobj import load_item, store_item


class ForwardArray(types.Array):
    """A kernel can read and write single items of such an array, by indices that are not negative."""


register_model(ForwardArray)(models.ArrayModel)


def _item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Writes the code for a pointer to the item that the first two arguments name."""
    array, index = signature.args[:2]
    is_tuple = isinstance(index, BaseTuple)
    given = (
        zip(cgutils.unpack_tuple(builder, arguments[1]), index, strict=True) if is_tuple else [(arguments[1], index)]
    )
    at = [context.cast(builder, value, kind, types.intp) for value, kind in given]
    if len(at) != array.ndim:
        raise TypeError(f"An array with {array.ndim} axes needs as many indices.")
    return cgutils.get_item_pointer(
        context, builder, array, context.make_array(array)(context, builder, arguments[0]), at
    )


def _get(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return load_item(context, builder, signature.args[0], _item(context, builder, signature, arguments))


def _set(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    value = context.cast(builder, arguments[2], signature.args[2], signature.args[0].dtype)
    store_item(context, builder, signature.args[0], value, _item(context, builder, signature, arguments))
    return context.get_dummy_value()


for _index in (types.Integer, BaseTuple):
    lower_builtin(operator.getitem, ForwardArray, _index)(_get)
    lower_builtin(operator.setitem, ForwardArray, _index, types.Any)(_set)
