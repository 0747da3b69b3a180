"""Lanes of four doubles, called packs, and arrays of them that are indexed as any other.

With them, code that is written for one beam element does four at once. They exist only within compiled kernels.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from fesolver.numerics.lanes import LanesType

WIDTH = 4

Pack = Any
Packs = Any  # an array of them

_PACK = LanesType(types.float64, WIDTH)
_VECTOR = _PACK.vector


@intrinsic
def repeated(_: Any, number: Any) -> Any:
    """A number in every lane."""
    return _PACK(number), lambda context, builder, _, values: context.cast(builder, values[0], number, _PACK)


@intrinsic
def pack_of(_: Any, first: Any, second: Any, third: Any, fourth: Any) -> Any:
    """Four numbers, one to a lane."""

    def generate(_: Any, builder: Any, __: Any, numbers: Any) -> Any:
        pack = ir.Constant(_VECTOR, ir.Undefined)
        for lane, number in enumerate(numbers):
            pack = builder.insert_element(pack, number, cgutils.int32_t(lane))
        return pack

    return _PACK(*[types.float64] * WIDTH), generate


@intrinsic
def lane_of(_: Any, pack: Any, lane: Any) -> Any:
    """One of a pack's numbers."""
    return types.float64(_PACK, types.int32), lambda _, builder, __, values: builder.extract_element(*values)


@intrinsic
def as_packs(_: Any, numbers: Any) -> Any:
    """A view of contiguous numbers (..., WIDTH) as packs (...). It does not keep them alive, so pass an argument."""
    if numbers.layout != "C" or numbers.dtype != types.float64:
        return None
    packs = types.Array(_PACK, numbers.ndim - 1, "C", aligned=False)

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        array = context.make_array(numbers)(context, builder, values[0])
        return _array_at(context, builder, packs, array.data, cgutils.unpack_tuple(builder, array.shape)[:-1])

    return packs(numbers), generate


@intrinsic(prefer_literal=True)
def local_packs(_: Any, rows: Any, columns: Any) -> Any:
    """A matrix of packs that are not yet set, on the stack of the function that asks. Its sizes are constants."""
    if not isinstance(rows, types.IntegerLiteral) or not isinstance(columns, types.IntegerLiteral):
        return None
    packs = types.Array(_PACK, 2, "C")

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        memory = cgutils.alloca_once(builder, ir.ArrayType(_VECTOR, rows.literal_value * columns.literal_value))
        shape = [cgutils.intp_t(size.literal_value) for size in (rows, columns)]
        return _array_at(context, builder, packs, memory, shape)

    return packs(rows, columns), generate


def _array_at(context: Any, builder: Any, packs: Any, memory: Any, shape: list[Any]) -> Any:
    size = cgutils.intp_t(8 * WIDTH)
    strides = [size]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    array = context.make_array(packs)(context, builder)
    data = builder.bitcast(memory, array.data.type)
    context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None)
    return array._getvalue()
