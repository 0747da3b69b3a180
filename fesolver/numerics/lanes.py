"""One number for each of several problems, which a kernel works on at once in the processor's vector registers.

An array of lanes is (rows, 8) in single precision or (rows, 1) in double, and one kernel serves both. `load` gives a
row as one value, which takes +, -, *, / and abs with others and with plain numbers. Left to find such vectors in
loops of eight, the compiler makes code that is several times slower.

Each function's body says what it does, and runs if compilation is switched off. The code after it is its compiled form.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.extending import lower_builtin, lower_cast, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

Lanes = Any  # one row
LaneArray = NDArray[Any]  # (rows, lanes), C-contiguous
Function = TypeVar("Function", bound=Callable[..., Any])

SINGLE_LANES = 8
_ALIGNMENT = 32  # bytes, so that no row straddles two lines of the processor's cache
_INDEX = ir.IntType(32)


def lane_count(precision: DTypeLike) -> int:
    return SINGLE_LANES if precision == np.float32 else 1


def lane_zeros(rows: int, precision: DTypeLike) -> LaneArray:
    size = rows * lane_count(precision)
    room = np.zeros(size + _ALIGNMENT, precision)
    first = -room.ctypes.data % _ALIGNMENT // room.itemsize
    return room[first : first + size].reshape(rows, lane_count(precision))


class LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any, count: int | None = None) -> None:
        self.dtype = dtype
        self.count = count or (SINGLE_LANES if dtype == types.float32 else 1)
        super().__init__(f"lanes({dtype}, {self.count})")

    @property
    def vector(self) -> Any:
        return ir.VectorType(ir.FloatType() if self.dtype == types.float32 else ir.DoubleType(), self.count)

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Float) else None


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: LanesType) -> None:
        super().__init__(manager, lanes, lanes.vector)


def _compiled_form(function: Callable[..., Any], result: Callable[..., Any]) -> Callable[[Function], Function]:
    """Registers the code for a function. `result` gives its type from those of its arguments."""

    def register(generate: Function) -> Function:
        type_callable(function)(lambda context: result)
        lower_builtin(function, types.VarArg(types.Any))(generate)
        return generate

    return register


def _vector(context: Any, builder: Any, value: Any, given: Any, lanes: LanesType) -> Any:
    """A plain number goes into every lane."""
    if given == lanes:
        return value
    number = context.cast(builder, value, given, lanes.dtype)
    first = builder.insert_element(lanes.vector(ir.Undefined), number, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, lanes.count)(None))


lower_cast(types.Number, LanesType)(
    lambda context, builder, given, lanes, value: _vector(context, builder, value, given, lanes)
)


def _row_pointer(context: Any, builder: Any, signature: Any, arguments: Any, row_type: Any) -> Any:
    """For the array and the row that are the first two arguments."""
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    row = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(array.data, row_type.as_pointer()), [row], inbounds=True)


def _lanes_of(array: Any) -> LanesType | None:
    return LanesType(array.dtype) if array.ndim == 2 and array.layout == "C" else None


def load(array: LaneArray, row: Any) -> Lanes:
    return array[row].copy()


@_compiled_form(load, lambda array, row: _lanes_of(array))
def _load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(_row_pointer(context, builder, signature, arguments, signature.return_type.vector), align=4)


def store(array: LaneArray, row: Any, value: Lanes) -> None:
    array[row] = value


@_compiled_form(store, lambda array, row, value: _lanes_of(array) and types.none)
def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    lanes = LanesType(signature.args[0].dtype)
    value = _vector(context, builder, arguments[2], signature.args[2], lanes)
    builder.store(value, _row_pointer(context, builder, signature, arguments, lanes.vector), align=4)
    return context.get_dummy_value()


def add_to(array: LaneArray, row: Any, value: Lanes) -> None:
    array[row] += value


@_compiled_form(add_to, lambda array, row, value: _lanes_of(array) and types.none)
def _add_to(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    lanes = LanesType(signature.args[0].dtype)
    value = _vector(context, builder, arguments[2], signature.args[2], lanes)
    pointer = _row_pointer(context, builder, signature, arguments, lanes.vector)
    builder.store(builder.fadd(builder.load(pointer, align=4), value), pointer, align=4)
    return context.get_dummy_value()


def filled(like: LaneArray, value: float) -> Lanes:
    return np.full(like.shape[1], value, like.dtype)


@_compiled_form(filled, lambda like, value: _lanes_of(like))
def _filled(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _vector(context, builder, arguments[1], signature.args[1], signature.return_type)


def table_row(table: NDArray[Any], first: Any, rows: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The four columns of a table (rows, 4), with each lane read so many whole `rows` after the `first`."""
    return tuple(table[first + rows.astype(int)].T)


@_compiled_form(table_row, lambda table, first, rows: types.UniTuple(rows, 4) if _lanes_of(table) == rows else None)
def _table_row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    lanes = signature.args[2]
    first = _row_pointer(context, builder, signature, arguments, ir.VectorType(lanes.vector.element, 4))
    rows = builder.fptosi(arguments[2], ir.VectorType(_INDEX, lanes.count))
    parts = []
    for lane in range(lanes.count):
        parts.append(builder.load(builder.gep(first, [builder.extract_element(rows, _INDEX(lane))]), align=4))
    while len(parts) > 1:
        both = range(2 * parts[0].type.count)
        parts = [_shuffled(builder, one, other, both) for one, other in zip(parts[::2], parts[1::2], strict=True)]
    columns = [_shuffled(builder, parts[0], parts[0], range(column, 4 * lanes.count, 4)) for column in range(4)]
    return context.make_tuple(builder, signature.return_type, columns)


def _shuffled(builder: Any, one: Any, other: Any, places: range) -> Any:
    return builder.shuffle_vector(one, other, ir.VectorType(_INDEX, len(places))(list(places)))


def greatest(value: Lanes) -> float:
    """Over the lanes."""
    return float(value.max())


@_compiled_form(greatest, lambda value: types.float64)
def _greatest(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    lanes = signature.args[0]
    most = builder.extract_element(arguments[0], _INDEX(0))
    for lane in range(1, lanes.count):
        most = _greater(builder, builder.extract_element(arguments[0], _INDEX(lane)), most)
    return context.cast(builder, most, lanes.dtype, types.float64)


def all_positive(value: Lanes) -> bool:
    """False also if a lane is not a number."""
    return bool((value > 0).all())


@_compiled_form(all_positive, lambda value: types.boolean)
def _all_positive(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    lanes = signature.args[0]
    bits = builder.bitcast(builder.fcmp_ordered(">", arguments[0], lanes.vector(None)), ir.IntType(lanes.count))
    return builder.icmp_unsigned("==", builder.not_(bits), bits.type(0))


def greater(one: Lanes, other: Lanes) -> Lanes:
    """In each lane. It is the `other` where either is not a number."""
    return np.where(one > other, one, other)


def lesser(one: Lanes, other: Lanes) -> Lanes:
    return np.where(one < other, one, other)


def where_positive(test: Lanes, one: Lanes, other: Lanes) -> Lanes:
    return np.where(test > 0, one, other)


def floor(value: Lanes) -> Lanes:
    return np.floor(value)


def _greater(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", one, other), one, other)


def _lesser(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", one, other), one, other)


def _where_positive(builder: Any, test: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", test, test.type(None)), one, other)


def _intrinsic(name: str) -> Callable[[Any, Any], Any]:
    def call(builder: Any, value: Any) -> Any:
        full_name = f"llvm.{name}.v{value.type.count}{value.type.element.intrinsic_name}"
        function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(value.type, [value.type]), full_name)
        return builder.call(function, [value])

    return call


def _lane_by_lane(function: Callable[..., Any], count: int, instruction: Callable[..., Any]) -> None:
    """Registers a function of `count` arguments, of which all but one may be plain numbers."""

    def result(*given: Any) -> Any:
        kinds = {kind for kind in given if not isinstance(kind, types.Number)}
        return kinds.pop() if len(kinds) == 1 and all(isinstance(kind, LanesType) for kind in kinds) else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = zip(arguments, signature.args, strict=True)
        return instruction(builder, *(_vector(context, builder, *pair, signature.return_type) for pair in pairs))

    # numba reads the number of arguments from the function that gives the type.
    typers = {1: lambda a: result(a), 2: lambda a, b: result(a, b), 3: lambda a, b, c: result(a, b, c)}
    type_callable(function)(lambda context: typers[count])
    for numbers in range(count):
        lower_builtin(function, *[types.Number] * numbers, LanesType, *[types.Any] * (count - numbers - 1))(generate)


for _function, _count, _instruction in (
    (operator.add, 2, ir.IRBuilder.fadd),
    (operator.iadd, 2, ir.IRBuilder.fadd),
    (operator.sub, 2, ir.IRBuilder.fsub),
    (operator.isub, 2, ir.IRBuilder.fsub),
    (operator.mul, 2, ir.IRBuilder.fmul),
    (operator.imul, 2, ir.IRBuilder.fmul),
    (operator.truediv, 2, ir.IRBuilder.fdiv),
    (operator.neg, 1, ir.IRBuilder.fneg),
    (abs, 1, _intrinsic("fabs")),
    (math.sqrt, 1, _intrinsic("sqrt")),
    (floor, 1, _intrinsic("floor")),
    (greater, 2, _greater),
    (lesser, 2, _lesser),
    (where_positive, 3, _where_positive),
):
    _lane_by_lane(_function, _count, _instruction)
