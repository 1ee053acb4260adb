"""The compiler on whole programs: in-place updates, scopes, and random programs."""

import random
from dataclasses import replace

import numpy as np
import pytest
from gates import assert_matches_the_interpreter, run_gates

from revcomp import ir
from revcomp.compiler import lower
from revcomp.compiler.goals import WEIGHTS, Goal
from revcomp.compiler.lowering import emit
from revcomp.compiler.plans import best_plan
from revcomp.simulation import simulate

U8 = ir.UInt(8)


def test_a_loop_that_updates_in_place_needs_no_more_wires_as_it_grows():
    def qubits(steps):
        def body(a, c):
            return ir.repeat(steps, lambda a, c: ir.stack([a[1], a[0] + c * a[1]]), a, c)

        return lower(ir.trace(body, a=ir.Field(11)[2], c=ir.Field(11))).qubits

    assert qubits(500) == qubits(2)


def test_a_reader_is_moved_before_the_update_that_overwrites_its_value():
    def late(a, b):
        return {"sum": a + b, "zero": a == 0}

    def early(a, b):
        return {"zero": a == 0, "sum": a + b}

    first, second = (lower(ir.trace(body, a=U8, b=U8)) for body in (late, early))
    assert first.counts == second.counts


@ir.function
def messy(a):
    return (a * a * a * a).inverse() == 2


def test_cleaning_a_function_trades_toffolis_for_qubits():
    program = ir.trace(lambda a: ir.stack([messy(x) for x in a]).count(), a=ir.Field(31)[12])
    fast, small = (lower(program, optimize=goal) for goal in ("toffoli", "qubits"))
    assert "messy" in small.metadata["cleaned"]
    assert small.ancillas < fast.ancillas / 2
    assert fast.counts.toffoli_measured < small.counts.toffoli_measured


def test_a_temporary_of_an_update_in_place_is_freed_without_copying_the_state():
    def body(state, a, b, c):
        return ir.repeat(40, lambda s, a, b, c: s - (a / b) * c, state, a, b, c)

    field = ir.Field(31)
    program = ir.trace(body, state=field[6], a=field, b=field, c=field[6])
    kept, freed = (lower(program, optimize=weight) for weight in ("1000", "1"))
    assert kept.ancillas - freed.ancillas == 39 * 2 * field.width
    assert freed.counts.toffoli_measured < 1.2 * kept.counts.toffoli_measured


def test_a_long_loop_is_pebbled():
    def body(a):
        return ir.repeat(1024, lambda b: b * b + 1, a)

    program = ir.trace(body, a=ir.Field(7))
    kept, pebbled = (lower(program, optimize=weight) for weight in ("1000", "1"))
    assert kept.ancillas > 3000 and pebbled.ancillas < 300
    assert pebbled.counts.toffoli_measured <= 4 * kept.counts.toffoli_measured
    assert np.array_equal(
        run_gates(program, "1", a=range(8))["out"], program.run(a=range(8))["out"]
    )


def shear(state, other):
    return state - (other[0] / other[1]) * other


def mix(state, turn, bit):
    first, second = ir.cswap(bit, state[0] + turn, state[1])
    return ir.function(shear)(first, second), second[::-1] + first[0] * (turn - 1)


def random_body(seed, depth=0):
    """A function of (field vector, integer vector, bit) that makes seeded random choices."""

    def body(a, k, c):
        rng = random.Random(seed)
        fields, integers, bits = [a, a[::-1]], [k, k[::-1]], [c]
        p = a.scalar.p

        def vector():
            picked = rng.choice(fields)[rng.choices(range(3), k=3) if rng.random() < 0.3 else ...]
            if rng.random() < 0.2:
                picked[rng.randrange(3)] = rng.choice([0, 1, rng.randrange(p)])
            return picked

        def number():
            return rng.choice(integers)

        def call():
            inner = ir.function(random_body(rng.random(), depth + 1))
            results = inner(vector(), number(), rng.choice(bits)) if depth < 2 else (a, k, c)
            for pool, result in zip((fields, integers, bits), results, strict=True):
                pool.append(result)

        def weights(*shape):
            return np.array([rng.randrange(1, p) for _ in np.ndindex(shape)], object).reshape(shape)

        moves = [
            lambda: fields.append(vector() + vector()),
            lambda: fields.append(vector() - vector() * vector()[0]),
            lambda: fields.append(vector() * vector() + vector()),
            lambda: fields.append(vector() / vector()),
            lambda: fields.append(ir.rescale(-vector(), weights(3))),
            lambda: fields.append(vector() - ir.dot(vector(), vector())),
            lambda: fields.append(ir.linear(weights(3, 6), ir.concatenate([vector(), vector()]))),
            lambda: fields.append(ir.select(rng.choice(bits), vector(), vector())),
            lambda: fields.extend(ir.cswap(rng.choice(bits), vector(), vector())),
            lambda: fields.append(ir.stack(ir.sort(list(vector())))),
            lambda: fields.append(ir.lookup(weights(5), number()[[0, 1, 0]], a.scalar)),
            lambda: integers.append(number() + rng.choice(bits) - number()),
            lambda: integers.append((number() | 2) ^ (number() << 1) & ~number()),
            lambda: integers.append(vector()[:2].integer().resize(3) * number()),
            lambda: integers.append(number() + vector().count()),
            lambda: bits.append(ir.less(vector(), vector()) ^ rng.choice(bits)),
            lambda: bits.append((number() >= number()).all() | vector().any() & rng.choice(bits)),
            lambda: bits.append(ir.equal(vector()[:1], vector()[:1])),
            lambda: fields.append(ir.evaluate(ir.concatenate([vector()] * 3), weights(3))),
            lambda: fields.append(ir.repeat(rng.randrange(12), shear, vector(), vector())),
            lambda: integers.append(ir.while_loop(3, ir.Value.any, lambda k: k - 3, number())),
            lambda: fields.append(ir.fold(shear, vector(), [vector(), vector()])),
            lambda: fields.extend(ir.fold(mix, (vector(), vector()), (1, 2), rng.choice(bits))),
            call,
            call,
        ]
        for _ in range(rng.randrange(2, 12)):
            rng.choice(moves)()
        return fields[-1] + rng.choice(fields), integers[-1], bits[-1]

    body.__name__ = f"level{depth}"
    return body


@pytest.mark.parametrize("optimize", [*WEIGHTS, "1000"])
@pytest.mark.parametrize("seed", range(36))
def test_random_programs_match_the_interpreter(seed, optimize):
    field = ir.Field([2, 3, 5, 7, 13, 31, 67, 257, 65537][seed % 9])
    program = ir.trace(random_body(seed), a=field[3], k=ir.UInt(3)[2], c=ir.Bit)
    assert_matches_the_interpreter(program, optimize, seed)


@pytest.mark.parametrize("seed", range(20))
def test_the_planner_foresees_the_counts_of_the_gates(seed):
    program = ir.trace(random_body(seed), a=ir.Field(13)[3], k=ir.UInt(3)[2], c=ir.Bit)
    goal = Goal.of("qubits", None)
    plan = best_plan(goal, lambda: program)
    for cleaned in (plan.cleaned, 0, -1, seed):
        cost, netlist = plan.planner.total(cleaned), emit(replace(plan, cleaned=cleaned), goal)
        assert (cost.round_trip, cost.peak) == (netlist.counts.toffoli_measured, netlist.ancillas)


def test_many_constants_of_a_wide_field_share_one_multiplier():
    p, rng = 1_000_003, random.Random(0)
    matrix = [[rng.randrange(p) for _ in range(130)] for _ in range(100)]
    x = [rng.randrange(p) for _ in range(130)]
    netlist = lower(ir.trace(lambda x: ir.linear(matrix, x), x=ir.Field(p)[130]))
    assert len(netlist.top.hierarchy()) < 100
    [out] = simulate(netlist, {"x": [sum(v << 20 * i for i, v in enumerate(x))]}).registers["out"]
    images = [sum(c * v for c, v in zip(row, x, strict=True)) % p for row in matrix]
    assert out == sum(image << 20 * i for i, image in enumerate(images))
