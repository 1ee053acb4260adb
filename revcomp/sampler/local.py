"""The controlled local Fourier states U_i, on the wires (control, field element).

With the control clear the element stays zero. With it set the element becomes the Fourier
transform of g_i, the normalised indicator of the set S_i.
"""

from __future__ import annotations

import math

import numpy as np

from revcomp.arithmetic.logic import constant_bits, equal_onto
from revcomp.errors import TooLargeError
from revcomp.netlist import Builder, Module
from revcomp.opi.instances import Instance
from revcomp.opi.scores import membership
from revcomp.quantum import Block, Gate, Sketch
from revcomp.sampler.characters import spectra
from revcomp.sampler.oracle import oracle_widths
from revcomp.sampler.preparation import multiplexed, prepare, uniform

MAX_DIRECT_ROTATIONS = 2 * 10**7


def direct_states(instance: Instance) -> list[Block]:
    """From the listed sets, in about 4p rotations each, or 2p over GF(2^b), where they are real."""
    field, width = instance.field, instance.field.width
    if (rotations := instance.m * (2 if field.modulus else 4) << width) > MAX_DIRECT_ROTATIONS:
        raise TooLargeError(
            f"direct preparation needs {rotations:.1e} rotations; the limit is "
            f"{MAX_DIRECT_ROTATIONS:.0e}; use --route oracle"
        )
    blocks, densities = [], instance.densities
    # Away from 0, g_i has its indicator's spectrum, scaled; and there a zero comes out exactly.
    for point, spectrum in enumerate(spectra(field, membership(instance))):
        density = densities[point]
        amplitudes = np.stack([np.zeros(instance.p), spectrum / math.sqrt(density * (1 - density))])
        amplitudes[:, 0] = 1, 0
        sketch = Sketch(f"local_state_{point}", 1 + width)
        prepare(sketch, amplitudes, range(1, 1 + width), [0])
        blocks.append(sketch.finish())
    return blocks


def _zero_reflection(width: int) -> Block:
    """Negate the amplitude of the zero string."""
    b = Builder("is_zero", width + 1)
    equal_onto(b, range(width), constant_bits(0, width), width)
    test, sketch = b.finish(), Sketch("reflect_zero", width)
    wires = [*range(width), *sketch.alloc(1)]
    sketch.call(test, wires)
    sketch.gate(Gate.Z, wires[-1])
    sketch.call(test, wires, inverse=True)
    return sketch.finish()


def _discrepancy_state(
    instance: Instance, point: int, oracle: Block | Module, spread: Block
) -> Block:
    """sum_a g_i(a) |a> / sqrt(p) if the control is set, else the equal superposition.

    A branch qubit chooses the set or its complement, and exact amplitude amplification finds
    it. A damping qubit lowers each branch's chance of success to the one value from which
    `rounds` rounds end at certainty, so both branches share their oracle calls.
    """
    widths, density = oracle_widths(instance), instance.densities[point]
    rounds = math.ceil(math.pi / (4 * math.asin(math.sqrt(min(density, 1 - density)))) - 0.5)
    wanted = math.sin(math.pi / (4 * rounds + 2))
    damping = [2 * math.asin(min(1, wanted / math.sqrt(d))) for d in (density, 1 - density)]

    sketch = Sketch(f"discrepancy_state_{point}", 1 + spread.width)
    control, value = 0, list(range(1, sketch.top))
    branch, damper, answer, *index = sketch.alloc(3 + widths["point"])
    guess = Sketch("guess", damper + 1)
    guess.call(spread, value)
    multiplexed(guess, Gate.RY, [0, damping[0], 0, damping[1]], [control, branch], damper)
    start, reflection = guess.finish(), _zero_reflection(len(value) + 1)
    set_digits = [wire for place, wire in enumerate(index) if point >> place & 1]

    sketch.each(Gate.X, set_digits)
    multiplexed(sketch, Gate.RY, [0, -2 * math.asin(math.sqrt(density))], [control], branch)
    sketch.call(start, range(start.width))
    for _ in range(rounds):
        # The damper is clear whenever the control is, so then nothing is marked.
        sketch.call(oracle, [*index, *value, branch])
        for gate, *wires in (Gate.H, damper), (Gate.CX, branch, damper), (Gate.H, damper):
            sketch.gate(gate, *wires)
        sketch.call(oracle, [*index, *value, branch], inverse=True)
        sketch.call(start, range(start.width), inverse=True)
        sketch.call(reflection, [*value, damper])
        sketch.call(start, range(start.width))
    # Now the damper equals the control, and the branch is set exactly outside the set.
    sketch.call(oracle, [*index, *value, answer])
    sketch.gate(Gate.CCX, control, answer, branch)
    sketch.call(oracle, [*index, *value, answer], inverse=True)
    sketch.gate(Gate.CX, control, branch)
    sketch.gate(Gate.CX, control, damper)
    sketch.each(Gate.X, set_digits)
    return sketch.finish()


def oracle_states(instance: Instance, oracle: Block | Module, qft: Block) -> list[Block]:
    """The paper's route, from an oracle on the wires (point, value, member, ancillas).

    The QFT needs no control: it takes the equal superposition to zero.
    """
    spread, blocks = uniform(instance.p), []
    for point in range(instance.m):
        sketch = Sketch(f"local_state_{point}", 1 + spread.width)
        sketch.call(_discrepancy_state(instance, point, oracle, spread), range(sketch.top))
        sketch.call(qft, range(1, sketch.top))
        blocks.append(sketch.finish())
    return blocks
