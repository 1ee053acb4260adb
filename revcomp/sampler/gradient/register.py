"""The phase-gradient register, and the gates that adding into it applies.

Its state, the sum over k of exp(-2 pi i k / 2^bits) |k>, only gains the phase v / 2^b of a turn
when v is added to its top b wires (Kitaev, Shen and Vyalyi; Gidney, arXiv:1709.06648).
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp.arithmetic.integers import add_if, add_into
from revcomp.errors import InputError
from revcomp.netlist import Builder, Module
from revcomp.quantum import Block, Gate, Sketch, clifford_t
from revcomp.sampler.gradient.tables import lookup

# Past this, the rounding of an angle to a double is no longer negligible.
_MOST_BITS = 44


def rounding(bits: int) -> float:
    """How far in operator norm a table of angles moves, when they are rounded to `bits` bits."""
    return math.ldexp(math.pi, -bits)


def angle_bits(tables: int, error: float) -> int:
    """The fewest bits that keep so many tables of angles within `error` together."""
    bits = max(3, math.ceil(math.log2(max(tables, 1) * math.pi / error)))
    if bits > _MOST_BITS:
        raise InputError(
            f"--eta needs angles of {bits} bits; --gates gradient offers at most {_MOST_BITS}"
        )
    return bits


@dataclass(frozen=True)
class Register:
    """The shared wires: `bits` of gradient, lowest first, and then `spare` ones.

    A spare wire is zero between stages only up to their error, so it cannot be scratch.
    """

    bits: int
    spare: int = 0

    @property
    def width(self) -> int:
        return self.bits + self.spare

    def prepare(self, error: float) -> Block:
        """From zero to within `error` of the gradient, in Clifford and T gates."""
        sketch = Sketch("gradient", self.width)
        sketch.each(Gate.H, range(self.bits))
        for wire in range(self.bits):
            sketch.gate(Gate.RZ, wire, angle=-math.tau * 2.0 ** (wire - self.bits))
        return clifford_t.synthesised([sketch.finish()], error)[0]


@cache
def _adder(digits: int, bits: int, controlled: bool, signed: bool) -> Module:
    """On (value, total, control, sign): add under the control, or subtract if the sign is clear."""
    b = Builder("add_to_gradient", digits + bits + controlled + signed)
    value, total, sign = range(digits), range(digits, digits + bits), b.top - 1

    def complement() -> None:
        if signed:
            b.flip(total)
            b.flip(total, sign)

    with b.computed(complement):
        if controlled:
            add_if(b, total.stop, total, value)
        else:
            add_into(b, total, value)
    return b.finish()


class Stage(Sketch):
    """A block whose ports are followed by the shared wires, and whose angles have `bits` bits."""

    def __init__(self, name: str, ports: int, register: Register, bits: int) -> None:
        super().__init__(name, ports + register.width)
        self.register, self.bits = register, bits
        self.shared = list(range(ports, self.top))
        self.spare = self.shared[register.bits :]

    def turn(
        self, value: Sequence[int], bits: int, control: Sequence[int] = (), sign: Sequence[int] = ()
    ) -> None:
        """The phase value / 2^bits of a turn. `control` and `sign` are at most one wire each."""
        top = self.shared[self.register.bits - bits : self.register.bits]
        adder = _adder(len(value), bits, bool(control), bool(sign))
        self.call(adder, [*value, *top, *control, *sign])

    @contextmanager
    def holding(self, module: Module, wires: Sequence[int]) -> Iterator[list[int]]:
        """Run a module on `wires` and new ones, give them all, and undo it afterwards."""
        top = self.top
        every = [*wires, *self.alloc(module.width - module.scratch - len(wires))]
        if len(module.ops):
            self.call(module, every)
        yield every
        if len(module.ops):
            self.call(module, every, inverse=True)
        self.top = top

    @contextmanager
    def entry(self, table: tuple[Module, Module], index: Sequence[int]) -> Iterator[list[int]]:
        """The wires that hold the entry of a `lookup`."""
        with self.holding(table[0], index) as made, self.holding(table[1], made) as every:
            yield every[len(made) :]

    def phases(
        self,
        angles: NDArray[Any],
        index: Sequence[int],
        control: Sequence[int] = (),
        sign: Sequence[int] = (),
    ) -> None:
        """Multiply by exp(i angles[index]), within `rounding(bits)`."""
        steps = np.rint(angles * (2**self.bits / math.tau)).astype(np.int64) % (1 << self.bits)
        if digits := int(steps.max()).bit_length():
            with self.entry(lookup(len(index), steps, digits), index) as value:
                self.turn(value, self.bits, control, sign)

    def rotate(
        self, angles: NDArray[Any], index: Sequence[int], target: int, control: Sequence[int] = ()
    ) -> None:
        """Take a zero target to cos |0> + sin |1> of `angles[index]`, within `rounding(bits)`."""
        self.gate(Gate.SDG, target)
        self.gate(Gate.H, target)
        self.phases(angles, index, control, [target])
        self.gate(Gate.H, target)
        self.gate(Gate.S, target)

    def prepare(
        self, amplitudes: NDArray[Any], wires: Sequence[int], control: Sequence[int] = ()
    ) -> None:
        """Take zero wires to a unit vector: a table for each wire, and one more if complex."""
        real = np.isrealobj(amplitudes)
        padded = np.pad(amplitudes, (0, (1 << len(wires)) - len(amplitudes)))
        for place in reversed(range(len(wires))):
            halves = padded.reshape(-1, 2, 1 << place)[: ((len(amplitudes) - 1) >> place + 1) + 1]
            low, high = (halves[..., 0] if real and not place else np.linalg.norm(halves, axis=2)).T
            self.rotate(np.arctan2(high, low), wires[place + 1 :], wires[place], control)
        if not real:
            self.phases(np.angle(amplitudes), wires, control)
