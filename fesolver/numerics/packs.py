"""Four numbers that a kernel treats as one, so that each operation is a single vector instruction.

The compiler vectorises only short, simple loops. With packs, code that is written for one beam element does four at
once. They take + - * / with each other and with numbers, and `math.sqrt`. They exist only within kernels.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.datamodel import models, register_default
from numba.core.imputils import lower_builtin, lower_cast
from numba.core.typeconv import Conversion
from numba.extending import intrinsic, type_callable

WIDTH = 4

Pack = Any
Packs = Any  # an array of them

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_FLAGS = ("reassoc", "contract", "nsz", "arcp")


class _PackType(types.Type):  # type: ignore[misc]
    def can_convert_from(self, _: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Float) else None


_PACK = _PackType("pack")


@register_default(_PackType)
class _PackModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, pack: Any) -> None:
        super().__init__(manager, pack, _VECTOR)


@lower_cast(types.Number, _PackType)
def _repeat(context: Any, builder: Any, number_type: Any, _: Any, number: Any) -> Any:
    number = context.cast(builder, number, number_type, types.float64)
    pack = ir.Constant(_VECTOR, ir.Undefined)
    for lane in range(WIDTH):
        pack = builder.insert_element(pack, number, cgutils.int32_t(lane))
    return pack


def _define_binary(function: Callable[..., Any], instruction: str) -> None:
    def result_type(first: Any, second: Any) -> Any:
        return _PACK if _PACK in (first, second) else None

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first, second = (context.cast(builder, values[k], signature.args[k], _PACK) for k in range(2))
        return getattr(builder, instruction)(first, second, flags=_FLAGS)

    type_callable(function)(lambda _: result_type)
    for operands in ((_PackType, _PackType), (_PackType, types.Number), (types.Number, _PackType)):
        lower_builtin(function, *operands)(generate)


def _define_unary(function: Callable[..., Any], generate: Callable[[Any, Any], Any]) -> None:
    type_callable(function)(lambda _: lambda value: _PACK if value == _PACK else None)
    lower_builtin(function, _PackType)(lambda _, builder, __, values: generate(builder, values[0]))


def _square_root(builder: Any, pack: Any) -> Any:
    signature = ir.FunctionType(_VECTOR, [_VECTOR])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, f"llvm.sqrt.v{WIDTH}f64"), [pack])


for _name, _instruction in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    _define_binary(getattr(operator, _name), _instruction)
    _define_binary(getattr(operator, f"i{_name}"), _instruction)
_define_unary(operator.neg, lambda builder, pack: builder.fneg(pack))
_define_unary(math.sqrt, _square_root)


@intrinsic
def repeated(_: Any, number: Any) -> Any:
    """A number in every lane."""
    return _PACK(number), lambda context, builder, _, values: _repeat(context, builder, number, _PACK, values[0])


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
