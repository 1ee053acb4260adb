"""Run an IR program's gates on arrays of numbers, in the layout that `Program.run` uses."""

import numpy as np

from revcomp.compiler import lower
from revcomp.simulation import simulate


def pack(elements, width):
    return sum(int(element) << index * width for index, element in enumerate(elements))


def unpack(number, width, count):
    return [number >> index * width & (1 << width) - 1 for index in range(count)]


def run_gates(program, optimize="toffoli", **inputs):
    """Each register's final numbers [state, ...]. Ancillas must end clean, and marks must hold."""
    packed = {}
    for name, numbers in inputs.items():
        rows = np.array(numbers, object).reshape(len(numbers), -1)
        packed[name] = [pack(row, program.registers[name].scalar.width) for row in rows]
    outcome = simulate(lower(program, optimize=optimize), packed)
    assert not any(outcome.faults)
    assert not any(outcome.registers.get("anc", ()))
    return {
        name: np.array(
            [unpack(number, array.scalar.width, array.count) for number in outcome.registers[name]],
            object,
        ).reshape(-1, *array.shape)
        for name, array in program.registers.items()
        if array.width
    }


def assert_matches_the_interpreter(program, optimize, seed=0):
    rng = np.random.default_rng(seed)
    inputs = {
        name: rng.integers(0, 1 << array.scalar.width, (64, *array.shape))
        for name, array in program.registers.items()
    }
    expected = program.run(**inputs)
    for name, numbers in run_gates(program, optimize, **inputs).items():
        assert np.array_equal(numbers, expected[name]), name
