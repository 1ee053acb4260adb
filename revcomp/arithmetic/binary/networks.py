"""Few CNOTs for linear maps, and for the parities around a sum of products. All are greedy."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from revcomp.arithmetic.binary.algebra import Map, identity
from revcomp.arithmetic.binary.quadratic import Term
from revcomp.netlist.builder import Bits, Builder

# Zeros and ones, as floats because those have a quick matrix product.
Matrix = NDArray[np.float32]
# (control, target), or for a matrix: add the first row to the second.
Step = tuple[int, int]


def _matrix(columns: Sequence[int], height: int) -> Matrix:
    size = (height + 7) // 8
    octets = np.frombuffer(b"".join(c.to_bytes(size, "little") for c in columns), np.uint8)
    bits = np.unpackbits(octets.reshape(-1, size), axis=1, count=height, bitorder="little")
    return np.ascontiguousarray(bits.T, np.float32)


def _add_row(matrix: Matrix, source: int, target: int) -> None:
    matrix[target] = matrix[target] != matrix[source]


def _best_step(rows: Matrix, barred: NDArray[np.bool_] | None = None) -> tuple[float, Step]:
    """The most ones that adding one row to another removes. A `barred` row is not added."""
    shared = rows @ rows.T
    gains = 2 * shared - shared.diagonal()[:, None]
    gains.flat[:: len(rows) + 1] = -np.inf
    if barred is not None:
        gains[barred] = -np.inf
    best = int(gains.argmax())
    return float(gains.flat[best]), divmod(best, len(rows))


def _eliminated(matrix: Matrix) -> list[Step]:
    """Gauss-Jordan elimination, which takes the matrix to the identity."""
    steps = []
    for column in range(len(matrix)):
        if not matrix[column, column]:
            steps.append((column + int(matrix[column:, column].argmax()), column))
            _add_row(matrix, *steps[-1])
        others = [row for row in np.flatnonzero(matrix[:, column]).tolist() if row != column]
        matrix[others] = matrix[others] != matrix[column]
        steps += [(column, row) for row in others]
    return steps


def _towards_identity(rows: Matrix) -> tuple[float, Step]:
    """The most entries that adding one row to another makes like those of the identity."""
    wrong = np.abs(rows - np.eye(len(rows), dtype=np.float32))
    gains = 2 * (rows @ wrong.T) - rows.sum(axis=1)[:, None]
    gains.flat[:: len(rows) + 1] = 0
    best = int(gains.argmax())
    return float(gains.flat[best]), divmod(best, len(rows))


def _synthesised(matrix: Matrix) -> list[Step]:
    """CNOTs that apply an invertible matrix: steps on rows and columns, then elimination."""
    matrix, first, last = matrix.copy(), list[Step](), list[Step]()
    plain = _eliminated(matrix.copy())[::-1]
    while True:
        (by_row, rows), (by_column, columns) = map(_towards_identity, (matrix, matrix.T))
        if max(by_row, by_column) <= 0:
            return min(plain, first + (last + _eliminated(matrix))[::-1], key=len)
        if by_row >= by_column:
            _add_row(matrix, *rows)
            last.append(rows)
        else:
            _add_row(matrix.T, *columns)
            first.append(columns[::-1])


def _write(b: Builder, steps: Sequence[Step]) -> None:
    for control, target in steps:
        b.cx(control, target)


def apply(b: Builder, linear: Map, x: Bits) -> None:
    """x = linear(x)."""
    _write(b, [(x[i], x[j]) for i, j in _synthesised(_matrix(linear, len(x)))])


def add_image(b: Builder, linear: Map) -> None:
    """z ^= linear(x), on the wires (x, z).

    A CNOT within x or z, undone afterwards, shares a sum if that saves more than those two.
    """
    width, around = len(linear), list[Step]()
    matrix = _matrix(linear, width)
    while True:
        (by_row, rows), (by_column, columns) = _best_step(matrix), _best_step(matrix.T)
        if max(by_row, by_column) <= 2:
            break
        if by_row >= by_column:
            _add_row(matrix, *rows)
            around.append((width + rows[0], width + rows[1]))
        else:
            _add_row(matrix.T, *columns)
            around.append(columns[::-1])
    direct = [(column, width + row) for row, column in np.argwhere(matrix).tolist()]
    _write(b, around + direct + around[::-1])


class _Frame:
    """Masks in the basis that a register is in by now: a row for each wire, a column for each mask.

    The last columns are the unit vectors, which keeps the basis near the one to return to.
    """

    def __init__(self, masks: Sequence[int], width: int) -> None:
        self.matrix = _matrix([*masks, *identity(width)], width)

    def gather(self, column: int, held: int = -1) -> tuple[int, list[Step]]:
        """Make a mask a single row, without adding the row `held` to any. Then forget the mask."""
        steps = []
        while len(rows := np.flatnonzero(self.matrix[:, column])) > 1:
            source, target = _best_step(self.matrix[rows], rows == held)[1]
            steps.append((int(rows[source]), int(rows[target])))
            _add_row(self.matrix, *steps[-1])
        self.matrix[:, column] = 0
        return int(rows[0]), steps

    def restore(self) -> list[Step]:
        return _synthesised(self.matrix[:, -len(self.matrix) :])[::-1]


def add_terms(b: Builder, terms: Sequence[Term], inputs: int, outputs: int) -> None:
    """Add terms in the first `inputs` wires to the next `outputs` wires, with no ancilla.

    CNOTs bring a term's two parities and its target onto single wires. They are not undone: the
    next term is the one nearest in the new basis, and the basis is restored once, at the end.
    """
    count = len(terms)
    sources = _Frame([t.first for t in terms] + [t.second for t in terms], inputs)
    targets = _Frame([t.target for t in terms], outputs)

    def on_sources(steps: list[Step]) -> None:
        _write(b, [step[::-1] for step in steps])

    def on_targets(steps: list[Step]) -> None:
        _write(b, [(inputs + control, inputs + target) for control, target in steps])

    for _ in terms:
        weights = sources.matrix[:, : 2 * count].sum(axis=0).reshape(2, count).sum(axis=0)
        weights += targets.matrix[:, :count].sum(axis=0)
        nearest = int(np.where(weights > 0, weights, np.inf).argmin())
        first, steps = sources.gather(nearest)
        second, further = sources.gather(count + nearest, first)
        on_sources(steps + further)
        target, steps = targets.gather(nearest)
        on_targets(steps)
        b.ccx(first, second, inputs + target)
    on_sources(sources.restore())
    on_targets(targets.restore())
