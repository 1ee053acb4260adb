"""The Fourier transform mod p, as Bluestein's convolution between two chirps.

Since -2xy = (x - y)^2 - x^2 - y^2, the transform is a Toeplitz matrix between tables of phases.
That matrix is a corner of a circulant of size 2^k, which the transform mod 2^k makes diagonal.
Scaled down, each entry of the diagonal is the mean of two phases, which a flag chooses between.
The corner is unitary, so oblivious amplitude amplification (Berry et al., arXiv:1312.1414)
removes the scale exactly. Only the rounding of the tables is left as error.
"""

from __future__ import annotations

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from revcomp.arithmetic.integers import less
from revcomp.arithmetic.logic import constant_bits
from revcomp.netlist import Builder, Module
from revcomp.quantum import Block, Gate
from revcomp.sampler.gradient.register import Register, Stage

# The top digit of the circulant's index, and the flag.
SPARE_WIRES = 2


def digits(p: int) -> int:
    """The k with 2^k >= 2p. The gradient needs as many bits."""
    return (p - 1).bit_length() + 1


def _chirp(p: int) -> NDArray[np.float64]:
    return np.asarray(np.arange(p) ** 2 % (2 * p) * (math.pi / p), float)


@cache
def _diagonal(p: int) -> tuple[NDArray[np.complex128], int]:
    """The circulant's eigenvalues, scaled into the unit disc, and the rounds that undo that."""
    kernel = np.zeros(1 << digits(p), complex)
    kernel[np.arange(p)] = kernel[-np.arange(p)] = np.exp(1j * _chirp(p)) / math.sqrt(p)
    spectrum = np.fft.fft(kernel)
    rounds = math.ceil(math.pi / (4 * math.asin(1 / np.abs(spectrum).max())) - 0.5)
    return spectrum * math.sin(math.pi / (4 * rounds + 2)), rounds


def tables(p: int) -> int:
    """How many rounded tables `transform` runs."""
    return 2 * _diagonal(p)[1] + 3


def _power_of_two(width: int, register: Register) -> Block:
    """The exact transform mod 2^width, which leaves its digits in reverse."""
    stage = Stage(f"qft_{1 << width}", width, register, width)
    for wire in reversed(range(width)):
        stage.gate(Gate.H, wire)
        if wire:
            stage.turn(range(wire), wire + 1, [wire])
    return stage.finish()


def _convolution(p: int, register: Register, bits: int) -> Block:
    stage = Stage("convolution", digits(p) - 1, register, bits)
    extra, flag = stage.spare
    index, gradient = [*range(digits(p) - 1), extra], stage.shared[: register.bits]
    diagonal, qft = _diagonal(p)[0], _power_of_two(len(index), Register(register.bits))
    mean, spread = np.angle(diagonal), np.arccos(np.minimum(np.abs(diagonal), 1))
    stage.call(qft, index + gradient)
    stage.gate(Gate.H, flag)
    stage.phases(np.concatenate([mean + spread, mean - spread]), [*index[::-1], flag])
    stage.gate(Gate.H, flag)
    stage.call(qft, index + gradient, inverse=True)
    return stage.finish()


def below(bound: int, width: int) -> Module:
    """Leaves on its last wire whether the first `width` hold less than `bound`."""
    b = Builder(f"below_{bound}", width)
    b.copy([less(b, range(width), constant_bits(bound, width))])
    return b.finish()


def transform(p: int, register: Register, bits: int) -> Block:
    """|x> -> sum_y w^-xy |y> / sqrt(p) for x < p, within `tables(p)` roundings."""
    symbol = list(range(digits(p) - 1))
    stage = Stage(f"qft_{p}", len(symbol), register, bits)
    convolution, corner = _convolution(p, register, bits), below(p, len(symbol) + SPARE_WIRES)
    stage.phases(-_chirp(p), symbol)
    for step in range(2 * _diagonal(p)[1] + 1):
        if step:
            with stage.holding(corner, symbol + stage.spare) as wires:
                stage.gate(Gate.Z, wires[-1])
        stage.call(convolution, symbol + stage.shared, inverse=bool(step % 2))
    stage.phases(-_chirp(p), symbol)
    return stage.finish()
