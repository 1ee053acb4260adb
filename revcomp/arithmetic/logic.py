"""Boolean constructions: conjunction, selection, exchange and tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from revcomp.arithmetic.stencils import stamped
from revcomp.netlist.builder import ONE, ZERO, Bits, Builder

# Tables with wider entries than this seldom recur.
_WIDEST_STENCIL = 16


def constant_bits(number: int, width: int, control: int = ONE) -> list[int]:
    """The bits of `number` mod 2^width, or of zero while `control` is clear."""
    return [control if number >> place & 1 else ZERO for place in range(width)]


def padded(bits: Bits, width: int) -> list[int]:
    """`bits`, cut or extended with zeros to `width`."""
    return [*bits[:width], *[ZERO] * (width - len(bits))]


def equal_onto(b: Builder, left: Bits, right: Bits, out: int) -> None:
    """out = (left == right), for `out` zero: a chain of ANDs, one fewer than the bits."""
    pairs = [(max(pair), min(pair)) for pair in zip(left, right, strict=True) if pair[0] != pair[1]]
    if any(wire < 0 for wire, _ in pairs):
        return

    def all_but_last() -> tuple[int, int]:
        for wire, other in pairs:
            if other != ONE:
                b.cx(other, wire)
                b.x(wire)
        agreed = [ONE, ONE, *(wire for wire, _ in pairs)]
        chain = agreed[2] if len(agreed) > 3 else ONE
        for wire in agreed[3:-1]:
            chain = b.and_(chain, wire)
        return chain, agreed[-1]

    with b.computed(all_but_last) as (chain, last):
        b.and_(chain, last, out)


def select_onto(b: Builder, condition: int, if_set: Bits, if_clear: Bits, out: Bits) -> None:
    """out = if_set or if_clear, for `out` zero: one AND per bit that is not constant on both."""
    for first, second, target in zip(if_set, if_clear, out, strict=True):
        wire, other = max(first, second), min(first, second)
        if wire >= 0:
            b.cx(other, wire)
            b.and_(condition, wire, target)
            b.cx(other, wire)
        elif first != second:
            b.cx(condition, target)
        b.cx(second, target)


def exchange(b: Builder, condition: int, first: Bits, second: Bits) -> None:
    """Swap two registers if `condition` is set: one Fredkin gate per bit."""
    for left, right in zip(first, second, strict=True):
        b.cx(right, left)
        b.ccx(condition, left, right)
        b.cx(right, left)


def _places(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def _normal_form(values: Sequence[int]) -> list[int]:
    """Entry i says which output bits hold the product of the index bits in i.

    The Moebius transform is triangular, so indices past the end of `values` need no monomial.
    """
    form = list(values)
    for place in range((len(form) - 1).bit_length()):
        for mask in range(len(form)):
            if mask >> place & 1:
                form[mask] ^= form[mask ^ 1 << place]
    return form


def monomials(b: Builder, index: Bits, masks: Sequence[int]) -> dict[int, int]:
    """A bit for the product of the index bits in each mask, at one AND each."""
    made = {0: ONE} | {1 << place: wire for place, wire in enumerate(index)}

    def make(mask: int) -> int:
        if mask not in made:
            places = list(_places(mask))
            last = next((place for place in places if mask ^ 1 << place in made), places[-1])
            made[mask] = b.and_(make(mask ^ 1 << last), index[last])
        return made[mask]

    for mask in sorted(masks):
        make(mask)
    return made


def table(b: Builder, index: Bits, values: Sequence[int], width: int) -> list[int]:
    """`values[index]` mod 2^width on new wires, for an index known to lie within the table.

    The ANDs make the monomials of the index. All outputs are sums of those, so they are free.
    """
    entries = tuple([value % (1 << width) for value in values])
    if width > _WIDEST_STENCIL:
        return _table(b, index, entries, width)
    return padded(stamped(b, _table, index, entries, max(entries).bit_length()), width)


def _table(b: Builder, index: Bits, values: Sequence[int], width: int) -> list[int]:
    form = _normal_form(values)
    made = monomials(b, index, [mask for mask, outputs in enumerate(form) if outputs])
    out = constant_bits(form[0], width)
    for mask, outputs in enumerate(form[1:], 1):
        for place in _places(outputs):
            if out[place] < 0:
                out[place] = b.copy([out[place]])[0]
            b.cx(made[mask], out[place])
    return out


def xor_table(b: Builder, index: Bits, values: Sequence[int], out: Bits) -> None:
    """out ^= values[index], for an index known to lie within the table.

    Monomials are made for the low and the high index bits apart, and each high one multiplies
    a sum of low ones per output bit. That takes about 2 sqrt(entries x output bits) Toffolis.
    """
    form = _normal_form(values)

    def toffolis(low: int) -> int:
        return min(1 << low, len(form)) - low + ((len(form) - 1) >> low) * (1 + len(out))

    low = min(range(len(index) + 1), key=toffolis)
    sums: dict[tuple[int, int], int] = {}
    for mask, outputs in enumerate(form):
        high, rest = divmod(mask, 1 << low)
        for place in _places(outputs):
            sums[high << low, place] = sums.get((high << low, place), 0) | 1 << rest
    needed = {mask % (1 << low) for mask, outputs in enumerate(form) if outputs}
    needed |= {high for high, _ in sums}
    with b.computed(lambda: (monomials(b, index, sorted(needed)), b.reserve(1))) as (made, gather):
        held = 0
        for (high, place), members in sums.items():
            for mask in _places(members ^ held if high else members):
                b.cx(made[mask], gather if high else out[place])
            if high:
                b.ccx(made[high], gather, out[place])
                held = members
        for mask in _places(held):
            b.cx(made[mask], gather)
