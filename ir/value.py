"""Values, and the Python operators on them."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from typing import Any, NoReturn

import numpy as np

from revcomp.ir.core.cells import ZERO, Cells, decode, encode
from revcomp.ir.core.operations import common
from revcomp.ir.core.recorder import Recorder, apply, shared_recorder
from revcomp.ir.errors import IRError, misuse
from revcomp.ir.types import Array, Bit, Scalar, counter, whole_numbers


class Value:
    """An array of scalars whose numbers are not known until the circuit runs.

    Values index and broadcast as numpy arrays do, but a slice is a copy, never a view.
    """

    __slots__ = ("cells", "recorder", "scalar")
    __array_ufunc__ = None
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, recorder: Recorder | None, scalar: Scalar, cells: Any) -> None:
        self.cells: Cells = np.asarray(cells, np.int64)
        self.recorder = recorder if (self.cells >= 0).any() else None
        self.scalar = scalar

    @property
    def shape(self) -> tuple[int, ...]:
        return self.cells.shape

    @property
    def type(self) -> Array:
        return Array(self.scalar, self.shape)

    def __repr__(self) -> str:
        known = f" = {decode(self.cells).tolist()}" if self.recorder is None else ""
        return f"<{self.type}{known}>"

    def arranged(self, cells: Any) -> Value:
        """A value made of `cells`, which come from this one."""
        return Value(self.recorder, self.scalar, cells)

    def __len__(self) -> int:
        if not self.shape:
            raise misuse(f"a single {self.scalar} has no length")
        return self.shape[0]

    def __iter__(self) -> Iterator[Value]:
        return (self[index] for index in range(len(self)))

    def __getitem__(self, index: Any) -> Value:
        return self.arranged(self.cells[_static(index)])

    def __setitem__(self, index: Any, new: Any) -> None:
        value = constant(new, self.scalar)
        self.recorder = shared_recorder([self.recorder, value.recorder])
        # Other values may share this array, so it is replaced and never written to.
        self.cells = self.cells.copy()
        self.cells[_static(index)] = value.cells

    def reshape(self, *shape: int) -> Value:
        return self.arranged(self.cells.reshape(shape))

    @property
    def T(self) -> Value:
        return self.arranged(self.cells.T)

    def __bool__(self) -> NoReturn:
        raise misuse(
            "a value cannot decide `if`, `while`, `and`, `or` or `not`, as every run takes the "
            "same steps; use ir.select, ir.while_loop, or & | ~"
        )

    def __index__(self) -> NoReturn:
        raise misuse(
            "a value cannot be a Python index or loop bound, as every run takes the same steps; "
            "use ir.take, ir.lookup or ir.while_loop"
        )

    def __add__(self, other: Any) -> Value:
        return elementwise("add", self, _addend(other, self.scalar))[0]

    def __sub__(self, other: Any) -> Value:
        if self.scalar.modulus:
            return self.__add__(other)
        return elementwise("sub", self, _addend(other, self.scalar))[0]

    def __rsub__(self, other: Any) -> Value:
        if self.scalar.modulus:
            return self.__add__(other)
        return elementwise("sub", _addend(other, self.scalar), self)[0]

    def __neg__(self) -> Value:
        return 0 - self

    def __mul__(self, other: Any) -> Value:
        factor = operand(other, self.scalar)
        if self.scalar.p or factor.scalar.p:
            return elementwise("mul", self, factor)[0]
        wide, narrow = (
            (self, factor) if self.scalar.width >= factor.scalar.width else (factor, self)
        )
        digits, zero = narrow.bits(), constant(0, wide.scalar)
        rows = (
            elementwise("select", digits[..., place], wide << place, zero)[0]
            for place in range(narrow.scalar.width)
        )
        return sum(rows, start=zero)

    def __truediv__(self, other: Any) -> Value:
        return self * operand(other, self.scalar).inverse()

    def __rtruediv__(self, other: Any) -> Value:
        return elementwise("mul", self.inverse(), operand(other, self.scalar))[0]

    def __pow__(self, exponent: int) -> Value:
        advice = "ir.take(ir.stack([x**k for k in range(count)]), exponent)"
        exponent = python_number(exponent, "an exponent", advice)
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent < 2:
            return self if exponent else constant(np.ones(self.shape, int), self.scalar)
        root = self ** (exponent // 2)
        return root * root * self if exponent % 2 else root * root

    def inverse(self) -> Value:
        """The inverse in the field, and 0 for 0."""
        return elementwise("inverse", self)[0]

    def __and__(self, other: Any) -> Value:
        return elementwise("and", self, operand(other, self.scalar))[0]

    def __xor__(self, other: Any) -> Value:
        return elementwise("xor", self, operand(other, self.scalar))[0]

    def __or__(self, other: Any) -> Value:
        return self.__and__(other).__xor__(self).__xor__(other)

    def __invert__(self) -> Value:
        return self ^ (self.scalar.size - 1)

    __radd__, __rmul__, __rand__, __rxor__, __ror__ = __add__, __mul__, __and__, __xor__, __or__

    def __lshift__(self, places: int) -> Value:
        return self._shifted(_places(places, "<<"), self.scalar.width)

    def __rshift__(self, places: int) -> Value:
        return self._shifted(-_places(places, ">>"), self.scalar.width)

    def __rlshift__(self, number: int) -> NoReturn:
        raise _no_table("<<")

    def __rrshift__(self, number: int) -> NoReturn:
        raise _no_table(">>")

    def __rpow__(self, number: int) -> NoReturn:
        raise _no_table("**")

    def __mod__(self, other: Any) -> NoReturn:
        if self.scalar.p:
            raise misuse(
                f"an element of {self.scalar} is already reduced, so leave out `%`; for its "
                "number, use .integer()"
            )
        raise misuse(
            "`%` is not an operation; write x.resize(k) for x % 2**k, "
            "ir.residue(x, ir.Field(p))[0] for a prime p as wide as x, or "
            "ir.lookup([k % d for k in range(size)], x)"
        )

    def __floordiv__(self, other: Any) -> NoReturn:
        raise misuse(
            "`//` is not an operation; write x / y in a field, x >> k for x // 2**k, or "
            "ir.lookup([k // d for k in range(size)], x)"
        )

    def __rmod__(self, number: int) -> NoReturn:
        raise _no_table("%")

    def __rfloordiv__(self, number: int) -> NoReturn:
        raise _no_table("//")

    __divmod__ = __mod__

    def resize(self, width: int) -> Value:
        """An integer's low `width` bits, or the integer with zeros above."""
        return self._shifted(0, width)

    def _shifted(self, places: int, width: int) -> Value:
        if self.scalar.p:
            raise misuse(f"shifts and resize take integers; got {self.scalar}; use .integer()")
        if places == 0 and width == self.scalar.width:
            return self
        source = np.arange(width) - places
        inside = (source >= 0) & (source < self.scalar.width)
        digits = self.bits()
        return from_bits(
            digits.arranged(np.where(inside, digits.cells[..., source * inside], ZERO))
        )

    def __eq__(self, other: Any) -> Value:  # type: ignore[override]
        return elementwise("equal", *_comparable(self, other))[0]

    def __ne__(self, other: Any) -> Value:  # type: ignore[override]
        return ~self.__eq__(other)

    def __lt__(self, other: Any) -> Value:
        return elementwise("less", *_comparable(self, other))[0]

    def __gt__(self, other: Any) -> Value:
        return elementwise("less", *_comparable(self, other)[::-1])[0]

    def __ge__(self, other: Any) -> Value:
        return ~self.__lt__(other)

    def __le__(self, other: Any) -> Value:
        return ~self.__gt__(other)

    def any(self) -> Value:
        """Whether any element along the last axis is non-zero."""
        return along_rows("any", [self._with_rows()])[..., 0]

    def all(self) -> Value:
        """Whether every element along the last axis is non-zero."""
        flags = self._flags()
        return along_rows("equal", [flags, constant(np.ones(flags.shape, int), Bit)])[..., 0]

    def count(self) -> Value:
        """The number of non-zero elements along the last axis."""
        return along_rows("count", [self._flags()])[..., 0]

    def _flags(self) -> Value:
        rows = self._with_rows()
        return rows if self.scalar == Bit else rows != 0

    def _with_rows(self) -> Value:
        if not self.shape:
            raise misuse(f"a single {self.scalar} has no last axis to reduce")
        return self

    def bits(self) -> Value:
        """The binary digits along a new last axis, lowest first."""
        column = self[..., None]
        return column if self.scalar == Bit else along_rows("split", [column])

    def integer(self) -> Value:
        """A field element's residue, as an integer."""
        return elementwise("integer", self)[0] if self.scalar.p else self


def _static(index: Any) -> Any:
    for part in index if isinstance(index, tuple) else (index,):
        if isinstance(part, Value):
            part.__index__()
    return index


def constant(numbers: Any, scalar: Scalar) -> Value:
    """Whole numbers as a value. In a prime field they are reduced mod p; elsewhere they must fit.

    In a binary field a number names an element, and its sign is dropped.
    """
    if isinstance(numbers, Value):
        if numbers.scalar != scalar:
            raise misuse(f"expected a value of type {scalar}; got {numbers.scalar}")
        return numbers
    given = whole_numbers(numbers)
    if scalar.modulus:
        given = np.asarray(abs(given))
    if scalar.p and not scalar.modulus:
        given = np.asarray((given if scalar.width < 63 else given.astype(object)) % scalar.p)
    elif given.size and not 0 <= int(given.min()) <= int(given.max()) < scalar.size:
        outside = given.min() if given.min() < 0 else given.max()
        raise misuse(f"a {scalar} constant must lie in 0..{scalar.size - 1}; got {outside}")
    return Value(None, scalar, encode(given))


def operand(given: Any, like: Scalar) -> Value:
    """`given` itself, or as a constant of the type of the operand beside it."""
    return given if isinstance(given, Value) else constant(given, like)


def _addend(given: Any, like: Scalar) -> Value:
    if isinstance(given, Value) or like.p:
        return operand(given, like)
    return constant(whole_numbers(given).astype(object) % like.size, like)


def _comparable(value: Value, other: Any) -> tuple[Value, Value]:
    if isinstance(other, Value) or value.scalar.p:
        return value, operand(other, value.scalar)
    numbers = whole_numbers(other)
    wide = common(value.scalar, counter(int(numbers.max(initial=0))))
    assert wide is not None
    return value, constant(numbers, wide)


def _broadcast_shape(shapes: Sequence[tuple[int, ...]], name: str) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        raise misuse(f"{name} cannot broadcast the shapes {list(shapes)}") from None


def elementwise(name: str, *values: Value, attr: Any = None) -> list[Value]:
    """The results of an operation that takes one element of each value."""
    recorder = shared_recorder(value.recorder for value in values)
    shape = _broadcast_shape([value.shape for value in values], name)
    inputs = np.empty((*shape, len(values)), np.int64)
    for column, value in enumerate(values):
        inputs[..., column] = value.cells
    types = tuple(value.scalar for value in values)
    outputs, results = apply(recorder, name, inputs.reshape(-1, len(values)), types, attr)
    return [Value(recorder, t, outputs[:, i].reshape(shape)) for i, t in enumerate(results)]


def along_rows(name: str, values: Sequence[Value], attr: Any = None) -> Value:
    """An operation on the values' last axes laid end to end; its results form a last axis."""
    recorder = shared_recorder(value.recorder for value in values)
    shape = _broadcast_shape([value.shape[:-1] for value in values], name)
    if not any(value.shape[-1] for value in values):
        # Zeros change no reduction, and give an empty one its neutral result.
        values = [constant(np.zeros((*shape, 1), int), value.scalar) for value in values]
    rows = [np.broadcast_to(value.cells, (*shape, value.shape[-1])) for value in values]
    types = sum(((value.scalar,) * value.shape[-1] for value in values), start=())
    inputs = np.concatenate(rows, axis=-1).reshape(-1, len(types))
    outputs, results = apply(recorder, name, inputs, types, attr)
    return Value(recorder, results[0], outputs.reshape(*shape, len(results)))


def from_bits(digits: Value) -> Value:
    """The integers whose binary digits lie along the last axis, lowest first."""
    if digits.type == Bit[(*digits.shape[:-1], 1)]:
        return digits[..., 0]
    return along_rows("join", [digits])[..., 0]


def python_number(number: Any, role: str, advice: str) -> int:
    if isinstance(number, Value):
        raise misuse(f"{role} must be a Python number; to choose it by a value, write {advice}")
    return operator.index(number)


def _places(places: Any, shift: str) -> int:
    advice = f"ir.take(ir.stack([x {shift} k for k in range(count)]), places)"
    return python_number(places, "the length of a shift", advice)


def _no_table(sign: str) -> IRError:
    return misuse(
        f"`number {sign} value` is not an operation; write "
        f"ir.lookup([number {sign} k for k in range(size)], value, ir.UInt(width))"
    )
