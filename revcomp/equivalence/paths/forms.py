"""Boolean functions as sums of variables, in which a sum of products is a variable of its own.

Naming the products keeps every function linear, however deep the circuit. A new name is given
only to a quadratic form outside the span of those named so far, so ab + ac and a(b + c) are one
form, in whatever order a circuit computes and clears them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from revcomp.errors import TooLargeError

# The XOR of some variables, with a bit for each. The lowest bit is the constant 1.
Form = int
Product = tuple[Form, Form]
# For each variable's place, the sum of the lower variables that it is multiplied by.
_Quadratic = dict[int, Form]

ONE: Form = 1
MAX_BYTES = 2 * 10**9


def places(form: Form) -> Iterator[int]:
    """Where the bits of a form lie, from the highest down."""
    while form:
        place = form.bit_length() - 1
        form ^= 1 << place
        yield place


def _quadratic(products: Sequence[Product]) -> _Quadratic:
    rows: _Quadratic = {}
    for left, right in products:
        for one, other in (left, right), (right, left):
            for place in places(one):
                if not (other := other & (1 << place) - 1):
                    break
                rows[place] = rows.get(place, 0) ^ other
    return {place: row for place, row in rows.items() if row}


class Forms:
    """Above the constant lie the bits of `paths`, then `inputs`, then the named sums."""

    def __init__(self, inputs: int, paths: int) -> None:
        self.paths: Form = (1 << paths) - 1 << 1
        self.inputs = range(1 + paths, 1 + paths + inputs)
        # By its place, the products of earlier variables that each name stands for.
        self.definitions: dict[int, list[Product]] = {}
        # In echelon form: by its highest monomial, a quadratic form and the sum that equals it.
        self._span: dict[tuple[int, int], tuple[_Quadratic, Form]] = {}
        self._seen: dict[tuple[Product, ...], Form] = {}
        self._bytes = 0

    def sum_of(self, products: Sequence[Product]) -> Form | None:
        """The form of a sum of products, or None if it multiplies a path variable."""
        # A product is its monomials of degree two, plus a sum.
        linear, proper, used = 0, [], 0
        for left, right in products:
            linear ^= left & right ^ (left & ONE) * (right & ~ONE) ^ (right & ONE) * (left & ~ONE)
            left, right = left & ~ONE, right & ~ONE
            # Any two of a, b and a + b have the same monomials of degree two.
            low, middle, _ = sorted((left, right, left ^ right))
            if low:
                proper.append((low, middle))
                used |= low | middle
        if used & self.paths:
            if any(_partners(proper, place) for place in places(used & self.paths)):
                return None
            proper = [(left & ~self.paths, right & ~self.paths) for left, right in proper]
        if not proper:
            return linear
        key = tuple(sorted(proper))
        if key not in self._seen:
            self._seen[key] = self._monomials(proper)
        return linear ^ self._seen[key]

    def _monomials(self, products: list[Product]) -> Form:
        """The form of the monomials of degree two in a sum of products."""
        rows, total = _quadratic(products), 0
        while rows:
            top = max(rows)
            leading = top, rows[top].bit_length()
            if leading not in self._span:
                named = self._name(products, len(rows))
                self._span[leading] = rows, named ^ total
                return named
            known, form = self._span[leading]
            total ^= form
            for place, row in known.items():
                if row := rows.pop(place, 0) ^ row:
                    rows[place] = row
        return total

    def _name(self, products: list[Product], rows: int) -> Form:
        place = self.inputs.stop + len(self.definitions)
        self._bytes += rows * (place // 8 + 100)
        if self._bytes > MAX_BYTES:
            raise TooLargeError(
                f"the sums over paths pass {MAX_BYTES:.0e} bytes at {len(self.definitions):,} ANDs"
            )
        self.definitions[place], named = products, 1 << place
        for left, right in products:
            named ^= left & right
        return named


def _partners(products: list[Product], place: int) -> Form:
    """The sum that one variable is multiplied by."""
    total = 0
    for left, right in products:
        total ^= (left >> place & 1) * right ^ (right >> place & 1) * left
    return total
