"""A field's quantum Fourier transform, with the paper's sign: |x> -> sum_y w^-Tr(xy) |y>."""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from revcomp import ir
from revcomp.arithmetic.binary import networks
from revcomp.arithmetic.integers import Wide
from revcomp.arithmetic.prime import field
from revcomp.compiler import lower
from revcomp.errors import TooLargeError
from revcomp.netlist import Builder, Module
from revcomp.quantum import Block, Gate, Sketch
from revcomp.quantum.decomposition import block_of
from revcomp.sampler.characters import dual_basis_map
from revcomp.sampler.preparation import uniform

LARGEST_EXACT = 256


@cache
def binary_qft(scalar: ir.Scalar) -> Block:
    """Over GF(2^b): CNOTs that rewrite x in the trace-dual basis, and then Hadamards."""
    b, wires = Builder("dual_basis", scalar.width), range(scalar.width)
    networks.apply(b, dual_basis_map(scalar), wires)
    sketch = Sketch(f"qft_{scalar.p}", scalar.width)
    sketch.call(b.finish(), wires)
    sketch.each(Gate.H, wires)
    return sketch.finish()


@cache
def exact_qft(p: int) -> Block:
    """Over F_p: exact to double precision, and the identity on invalid encodings; O(p^2) gates."""
    width = field.element_width(p)
    if p > LARGEST_EXACT:
        raise TooLargeError(
            f"an exact QFT for p={p} has about {2 * 4**width:.1e} gates; "
            f"it is offered up to p={LARGEST_EXACT}; use --qft approximate"
        )
    from qiskit.synthesis import qs_decomposition

    unitary = np.eye(1 << width, dtype=complex)
    unitary[:p, :p] = np.fft.fft(np.eye(p), norm="ortho")
    return block_of(qs_decomposition(unitary), f"qft_{p}")


def _controlled_phase(sketch: Sketch, first: int, second: int, turns: float) -> None:
    angle = math.pi * turns
    sketch.gate(Gate.RZ, first, angle=angle)
    sketch.gate(Gate.RZ, second, angle=angle)
    sketch.gate(Gate.CX, first, second)
    sketch.gate(Gate.RZ, second, angle=-angle)
    sketch.gate(Gate.CX, first, second)


def estimate_bits(p: int, error: float) -> int:
    """The bits of phase estimation that keep `approximate_qft` within `error`.

    With M = 2^bits, the estimate rounds to the right x unless it is more than e = M/(2p) - 2
    steps off, which has probability d <= 1/(2(e - 1)). The errors of distinct inputs are
    orthogonal and have norm sqrt(2d).
    """
    return (2 * p * (math.ceil(error**-2) + 3)).bit_length()


def _shift_by(p: int, bits: int) -> Module:
    """(y, j) -> (y + j mod p, j)."""
    width = field.element_width(p)
    b = Builder("shift_by_estimate", width + bits)
    steps = Wide(range(width, width + bits), (1 << bits) - 1)
    field.accumulate(b, p, range(width), lambda: field.combination(b, p, [(steps, 1)]))
    return b.finish()


def _erase_input(p: int, bits: int) -> Module:
    """(j, x) -> (j, x ^ (round(j p / 2^bits) mod p))."""
    scalar = ir.Field(p)

    def nearest(estimate: ir.Value) -> ir.Value:
        wide = estimate.resize(bits + scalar.width)
        scaled = wide * ir.constant(p, ir.counter(p)) + (1 << bits - 1)
        return ir.residue((scaled >> bits).resize(scalar.width), scalar)[0]

    return lower(ir.trace(nearest, estimate=ir.UInt(bits))).top


def _phase_estimation(p: int, bits: int) -> Block:
    """On (Fourier state of x, zeros): a number near 2^bits x / p, with its bits in reverse."""
    width = field.element_width(p)
    sketch = Sketch("phase_estimation", width + bits)
    sketch.each(Gate.H, range(width, width + bits))
    sketch.call(_shift_by(p, bits), range(width + bits))
    for wire in reversed(range(width, width + bits)):
        for done in range(wire + 1, width + bits):
            _controlled_phase(sketch, done, wire, -(0.5 ** (done - wire + 1)))
        sketch.gate(Gate.H, wire)
    return sketch.finish()


def approximate_qft(p: int, error: float) -> Block:
    """Within `error` in operator norm on valid encodings, in O((log p + log 1/error)^2) gates.

    This is Kitaev's method: write the Fourier state of x beside x, then erase x by estimating
    the phase that a cyclic shift gives that state.
    """
    width, bits = field.element_width(p), estimate_bits(p, error)
    sketch = Sketch(f"qft_{p}", width)
    x, y, estimate = list(range(width)), sketch.alloc(width), sketch.alloc(bits)
    sketch.call(uniform(p), y)
    for low in range(width):
        for high in range(width):
            _controlled_phase(sketch, x[low], y[high], -pow(2, low + high, p) / p)
    estimation = _phase_estimation(p, bits)
    sketch.call(estimation, y + estimate)
    sketch.call(_erase_input(p, bits), estimate[::-1] + x)
    sketch.call(estimation, y + estimate, inverse=True)
    for first, second in zip(x, y, strict=True):
        sketch.gate(Gate.CX, second, first)
        sketch.gate(Gate.CX, first, second)
    return sketch.finish()
