"""Whole-vector field operations, which the compiler lowers as units."""

from __future__ import annotations

from typing import Any

import numpy as np

from revcomp.ir.arrays import stack, zeros
from revcomp.ir.core.cells import ONE, ZERO, decode
from revcomp.ir.core.graph import Table
from revcomp.ir.errors import misuse
from revcomp.ir.fields import number_type
from revcomp.ir.types import Bit, Scalar
from revcomp.ir.value import Value, along_rows, constant, elementwise, operand


def table_of(constants: Value) -> Table:
    return Table(decode(constants.cells, number_type(constants.scalar.width)), constants.scalar)


def _need_rows(name: str, vectors: Value, length: int | None = None) -> None:
    if not vectors.scalar.p or not vectors.shape:
        raise misuse(f"{name} takes vectors of field elements; got {vectors.type}")
    if length not in (None, vectors.shape[-1]):
        raise misuse(f"{name} needs vectors of length {length}; got {vectors.type}")


def linear(matrix: Any, vectors: Value) -> Value:
    """A constant matrix times each vector along the last axis."""
    weights = constant(matrix, vectors.scalar)
    if weights.recorder is not None or len(weights.shape) != 2:
        raise misuse(f"linear takes a matrix of constants; got {weights.type}; use ir.dot")
    _need_rows("linear", vectors, weights.shape[1])
    rows = vectors.reshape(int(np.prod(vectors.shape[:-1])), weights.shape[1])
    constants = np.minimum(rows.cells, 0)
    if (constants == constants[:1]).all():
        images = _linear_alike(weights, rows)
    else:
        images = stack([_linear_alike(weights, row[None])[0] for row in rows])
    return images.reshape(*vectors.shape[:-1], len(weights))


def _linear_alike(weights: Value, rows: Value) -> Value:
    """`linear` on rows that have the same constants in the same places."""
    images = zeros(rows.scalar[len(rows), len(weights)])
    if not len(rows):
        return images
    variable = rows.cells[0] >= 0
    used = (weights.cells != ZERO) & variable
    terms = used.sum(axis=1)
    copies = (terms == 1) & (used & (weights.cells == ONE)).any(axis=1)
    if copies.any():
        images[:, copies] = rows[:, used[copies].argmax(axis=1)]
    computed = (terms > 0) & ~copies
    if computed.any():
        columns = used[computed].any(axis=0)
        matrix = table_of(weights[computed][:, columns])
        images[:, computed] = along_rows("linear", [rows[:, columns]], matrix)
    known = rows.cells[0] < ZERO
    if known.any() and len(weights):
        return images + along_rows("linear", [rows[0, known]], table_of(weights[:, known]))
    return images


def dot(first: Value, second: Any) -> Value:
    """The dot product along the last axis. The other axes broadcast."""
    second = constant(second, first.scalar)
    _need_rows("dot", first)
    _need_rows("dot", second, first.shape[-1])
    if first.shape[-1] > 1 and (first.cells >= 0).all() and (second.cells >= 0).all():
        return along_rows("dot", [first, second])[..., 0]
    left, right = np.broadcast_arrays(first.cells, second.cells)
    sums = zeros(first.scalar[left.shape[:-1]])
    for lane in np.ndindex(sums.shape):
        sums[lane] = _sparse_dot(first.arranged(left[lane]), second.arranged(right[lane]))
    return sums


def _sparse_dot(first: Value, second: Value) -> Value:
    """One dot product, in which each constant becomes a weight of a linear map."""
    result = zeros(first.scalar)
    both = (first.cells >= 0) & (second.cells >= 0)
    if both.sum() > 1:
        result = along_rows("dot", [first[both], second[both]])[0]
    elif both.any():
        result = first[both][0] * second[both][0]
    live = (first.cells != ZERO) & (second.cells != ZERO)
    for weights, values, places in (
        (first, second, live & (first.cells < 0)),
        (second, first, live & (first.cells >= 0) & (second.cells < 0)),
    ):
        if places.any():
            result = result + linear(weights[places][None], values[places])[0]
    return result


def total(values: Value) -> Value:
    """The sum along the last axis."""
    return sum(
        (values[..., i] for i in range(values.shape[-1])), zeros(values.scalar[values.shape[:-1]])
    )


def rescale(values: Value, factors: Any) -> Value:
    """`values * factors` for non-zero constants, computed on the wires of `values`.

    It costs two multiplications, but leaves no old value behind: use it on a loop's state.
    """
    weights = operand(factors, values.scalar)
    if weights.recorder is not None or (weights.cells == ZERO).any():
        raise misuse("rescale takes non-zero constants as factors; use * for others")
    return elementwise("rescale", values, weights)[0]


def residue(integers: Value, field: Scalar) -> tuple[Value, Value]:
    """Integers no wider than the field's elements, mod p, and whether each was below p."""
    if not field.p:
        raise misuse(f"residue takes a field as its second argument; got {field}")
    elements, *below = elementwise("residue", integers, attr=field)
    return elements, below[0] if below else constant(np.ones(integers.shape, int), Bit)


def element(integers: Value, field: Scalar) -> Value:
    """Integers as field elements, on the same wires, on the promise that each is below p.

    Where one is not, the gates and the interpreter may differ, and marks may be false.
    """
    if not field.p:
        raise misuse(f"element takes a field as its second argument; got {field}")
    if integers.scalar.p or integers.scalar.width > field.width:
        raise misuse(f"element takes integers of at most {field.width} bits; got {integers.scalar}")
    if (largest := decode(integers.cells[integers.cells < 0]).max(initial=0)) >= field.p:
        raise misuse(f"the constant {largest} is no element of {field}; use ir.residue")
    wide = integers.resize(field.width)
    return Value(wide.recorder, field, wide.cells)


def parity(mask: Any, values: Value) -> Value:
    """One bit: the parity of all the bits of `mask & values`, two arrays of one shape and width."""
    if not isinstance(values, Value):
        raise misuse("parity takes a value as its second argument; only the mask may be numbers")
    mask = operand(mask, Scalar(values.scalar.width))
    if (mask.shape, mask.scalar.width) != (values.shape, values.scalar.width):
        raise misuse(f"parity needs one shape and width; got {mask.type} and {values.type}")
    live = (mask.cells != ZERO) & (values.cells != ZERO)
    return along_rows("parity", [mask[live], values[live]])[0]
