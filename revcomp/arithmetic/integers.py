"""Binary arithmetic at one AND per carry, after Gidney (arXiv:1709.06648).

An `addend` is only read, so it may hold constants and repeat wires.
"""

from __future__ import annotations

from dataclasses import dataclass

from revcomp.arithmetic.logic import constant_bits, padded
from revcomp.arithmetic.stencils import stamped
from revcomp.netlist.builder import ONE, ZERO, Bits, Builder


@dataclass(frozen=True)
class Wide:
    """The number `bits + offset`, where `bits` is at most `largest`."""

    bits: Bits
    largest: int
    offset: int = 0


def _carry(b: Builder, differs: int, addend: int, carry: int) -> int:
    """The carry out of a column, given its two bits' XOR: `carry` if they differ, else `addend`.

    A `carry` that is a wire is left XORed with `addend`.
    """
    if carry == addend:
        return carry
    if carry >= 0:
        b.cx(addend, carry)
        out = b.and_(differs, carry)
    elif addend < 0:
        out = b.copy([differs])[0]
    else:
        out = b.and_(differs, addend)
        if carry == ONE:
            b.cx(differs, out)
    b.cx(addend, out)
    return out


def _full_add(b: Builder, own: int, addend: int, carry: int, last: bool) -> tuple[int, int]:
    """The sum and the carry of a column. It uses up the wires `own` and `carry`."""
    own, carry = max(own, carry), min(own, carry)
    if own < 0 and addend < 0:
        low, high = constant_bits([own, addend, carry].count(ONE), 2)
        return low, high
    if own < 0:
        own, addend = b.copy([addend])[0], own
    b.cx(addend, own)
    out = ZERO if last else _carry(b, own, addend, carry)
    b.cx(carry, own)
    if carry >= 0 and not last:
        b.cx(addend, own)
    return own, out


def ripple(b: Builder, own: Bits, addend: Bits, width: int, carry: int = ZERO) -> list[int]:
    """own + addend + carry mod 2^width. It uses up the wires of `own` and `carry`."""
    return stamped(b, _ripple, [*padded(own, width), *padded(addend, width), carry], width)


def _ripple(b: Builder, bits: Bits, width: int) -> list[int]:
    total, carry = [], bits[-1]
    for place in range(width):
        bit, carry = _full_add(b, bits[place], bits[width + place], carry, place == width - 1)
        total.append(bit)
    return total


def add_into(b: Builder, target: Bits, addend: Bits, carry: int = ZERO) -> None:
    """target += addend + carry, mod 2^len(target)."""
    stamped(b, _add_into, [*target, *padded(addend, len(target)), carry], len(target))


def _add_into(b: Builder, bits: Bits, width: int) -> Bits:
    top = b.top
    for start, stop, own, _, carry in _carries(b, bits[:width], bits[width:-1], bits[-1]):
        b.undo(start, stop)
        b.cx(carry, own)
    b.top = top
    return ()


def _carries(
    b: Builder, target: Bits, addend: Bits, carry: int
) -> list[tuple[int, int, int, int, int]]:
    """XOR the addend in and make the carries. Gives each column from the top down: where the
    gates of its carry out start and stop, its two bits, and its carry in."""
    columns = []
    for place, (own, bit) in enumerate(zip(target, padded(addend, len(target)), strict=True)):
        b.cx(bit, own)
        start = b.here()
        out = _carry(b, own, bit, carry) if place < len(target) - 1 else ZERO
        columns.append((start, b.here(), own, bit, carry))
        carry = out
    return columns[::-1]


def add_if(b: Builder, control: int, target: Bits, addend: Bits) -> None:
    """target += addend if `control` is set, at two Toffolis and one wire for each bit."""
    top = b.top
    for start, stop, own, bit, carry in _carries(b, target, addend, ZERO):
        b.undo(start, stop)
        b.cx(bit, own)
        if carry < 0:
            b.ccx(control, bit, own)
        else:
            b.cx(bit, carry)
            b.ccx(control, carry, own)
            b.cx(bit, carry)
    b.top = top


def add_without_carries(b: Builder, target: Bits, addend: Bits) -> None:
    """target += addend, on as many distinct wires, which hold the carries meanwhile.

    This is the adder of Cuccaro et al. (quant-ph/0410184): two Toffolis a bit, one spare wire.
    """
    columns = list(zip([b.reserve(1), *addend], target, addend, strict=False))
    for carry, own, bit in columns[:-1]:
        b.cx(bit, own)
        b.cx(bit, carry)
        b.ccx(carry, own, bit)
    b.cx(columns[-1][0], target[-1])
    b.cx(addend[-1], target[-1])
    for carry, own, bit in reversed(columns[:-1]):
        b.ccx(carry, own, bit)
        b.cx(bit, carry)
        b.cx(carry, own)
    b.top -= 1


def subtract_from(b: Builder, target: Bits, addend: Bits) -> None:
    """target -= addend, mod 2^len(target)."""
    b.flip(target)
    add_into(b, target, addend)
    b.flip(target)


def less(b: Builder, left: Bits, right: Bits, carry: int = ZERO) -> int:
    """Whether left < right + carry: the carry out of ~left + right. It scrambles their wires."""
    for own, addend in zip(left, right, strict=True):
        if own >= 0:
            b.x(own)
        elif addend >= 0:
            own, addend = addend, ONE if own == ZERO else ZERO
        else:
            carry = carry if own == addend else addend
            continue
        b.cx(addend, own)
        carry = _carry(b, own, addend, carry)
    return carry


def population(b: Builder, bits: Bits, width: int) -> list[int]:
    """The number of set bits, by full adders on each column. It scrambles their wires."""
    column, digits = [bit for bit in bits if bit != ZERO], []
    for place in range(width):
        carries = []
        while len(column) > 1:
            own, carry = column.pop(), column.pop()
            addend = column.pop() if column else ZERO
            own, carry = _full_add(b, own, addend, carry, place == width - 1)
            column.append(own)
            carries.append(carry)
        digits.append(column[0] if column else ZERO)
        column = [bit for bit in carries if bit != ZERO]
    return digits


def times_constant(b: Builder, value: Wide, factor: int) -> Wide:
    """value * factor, by one addition for each set bit of the factor after the first."""
    total: list[int] = []
    largest = 0
    for place in range(factor.bit_length()):
        if factor >> place & 1:
            largest += value.largest << place
            high = ripple(b, total[place:], value.bits, largest.bit_length() - place)
            total = padded(total, place) + high
    return Wide(total, largest, value.offset * factor)


def masked_product(b: Builder, x: Bits, y: Bits, largest: int) -> Wide:
    """x * y, known to be at most `largest`, by adding a masked copy of y for each bit of x."""
    width = largest.bit_length()
    total: list[int] = []
    for place, control in enumerate(x[:width]):
        row = [b.and_(control, bit) for bit in y[: width - place]]
        columns = min(len(y) + 1, width - place)
        total = total[:place] + ripple(b, row, total[place:], columns)
    return Wide(padded(total, width), largest)


def signed_product(b: Builder, x: Bits, y: Bits, largest: int) -> Wide:
    """x * y by adding or subtracting y for each bit of x, which needs no masks.

    The idea is Litinski's (arXiv:2410.00899). After bit i the total is
    y * (2^i - x mod 2^(i+1)), in two's complement.
    """
    lift = (1 << len(x) - 1) - 1
    width = (largest + lift).bit_length()
    b.x(x[0])
    total = [b.and_(x[0], bit) for bit in y] + [ZERO]
    b.x(x[0])
    for place in range(1, len(x)):
        # y stays complemented while x[place] is set, so one flip moves from bit to bit.
        if place == 1:
            b.flip(y, x[1])
        else:
            b.cx(x[place], x[place - 1])
            b.flip(y, x[place - 1])
            b.cx(x[place], x[place - 1])
        columns = min(len(y) + 2, width - place + 1)
        own = total[place - 1 :]
        if len(own) < columns:
            own += b.copy(own[-1:])
        row = [*y, x[place], x[place]]
        total = total[: place - 1] + ripple(b, own, row, columns, b.copy([x[place]])[0])
    b.flip(y, x[-1] if len(x) > 1 else ZERO)
    total = [bit if bit >= 0 else b.copy([bit])[0] for bit in total[:width]]
    b.flip(total)
    low = len(x) - 1
    return Wide(total[:low] + ripple(b, total[low:], y, width - low, ONE), largest + lift, -lift)
