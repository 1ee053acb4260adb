"""The language: its errors, its passes, its checker, its printed form and its interpreter."""

import dataclasses
import inspect
import itertools

import numpy as np
import pytest
from gates import run_gates

from revcomp import ir
from revcomp.ir.core.checker import check
from revcomp.ir.sorting import sorting_layers

F7 = ir.Field(7)


def operations(program, name):
    graph = next(graph for graph in program.graph.hierarchy() if graph.name == name)
    return [(op.name, len(op.inputs)) for op in graph.ops]


BRANCHES = {
    "ir.select": [
        lambda a: a if a[0] == 1 else a + 1,
        lambda a: (a[0] == 1) and (a[1] == 1),
        lambda a: min(a[0], a[1]),
        lambda a: ir.stack(sorted(a)),
    ],
    "ir.take": [
        lambda a: a[a[0]],
        lambda a: a[: a[0]],
        lambda a: [4, 5, 6][a[0]],
        lambda a: [a for _ in range(a[0])],
        lambda a: a ** a[0],
        lambda a: ir.repeat(a[0], lambda b: b, a),
    ],
}


@pytest.mark.parametrize(
    ("advice", "body"), [(advice, body) for advice in BRANCHES for body in BRANCHES[advice]]
)
def test_control_by_data_names_the_users_line_and_the_construct(advice, body):
    with pytest.raises(ir.IRError) as raised:
        ir.trace(body, a=F7[3])
    assert str(raised.value).startswith(f"{__file__}:{inspect.getsourcelines(body)[1]}: ")
    assert advice in str(raised.value)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (lambda a, k: a + k, "add takes two elements of one field, or two integers; got F7, u3"),
        (lambda a, k: a + a[:2], r"cannot broadcast the shapes \[\(3,\), \(2,\)\]"),
        (lambda a, k: a ^ a, "xor takes bits or integers"),
        (lambda a, k: k & 9, r"must lie in 0\.\.7; got 9"),
        (lambda a, k: a * 0.5, "whole numbers"),
        (lambda a, k: ir.select(k, a, a), "select takes a bit"),
        (lambda a, k: ir.rescale(a, [1, 7, 2]), "non-zero constants"),
        (lambda a, k: ir.linear([[1, 2]], a), "vectors of length 2"),
        (lambda a, k: ir.stack([a, k]), "expected a value of type F7; got u3"),
        (lambda a, k: ir.function(lambda b: b + a[0])(a), "pass it in as an argument"),
        (lambda a, k: ir.function(lambda b, c: b)(a, {1}), "value or hashable; got a set"),
        (lambda a, k: ir.while_loop(2, lambda b: b[0] == 0, lambda b: b[1:], a), "keep its types"),
        (lambda a, k: {"a": a}, "both an argument and a result"),
        (lambda a, k: 3, "must return a value"),
        (lambda a, k: ir.Field(9), "needs a prime, or a power of two up to 2.64; got 9"),
    ],
)
def test_misuse_is_explained(body, message):
    with pytest.raises(ir.IRError, match=message):
        ir.trace(body, a=F7[3], k=ir.UInt(3))


@pytest.mark.parametrize("count", range(13))
def test_the_network_sorts_every_row_of_bits(count):
    rows = np.array(list(itertools.product((0, 1), repeat=count))).reshape(2**count, count)
    expected = np.sort(rows, axis=1)
    for lows, highs in sorting_layers(count):
        rows[:, lows], rows[:, highs] = np.sort([rows[:, lows], rows[:, highs]], axis=0)
    assert np.array_equal(rows, expected)


def test_sort_orders_rows_in_gates():
    rows = np.random.default_rng(1).integers(0, 3, (200, 5, 2))
    program = ir.trace(lambda a: ir.stack(ir.sort(list(a))), a=F7[5, 2])
    assert run_gates(program, a=rows)["out"].tolist() == [sorted(row) for row in rows.tolist()]
    program, rows = ir.trace(lambda a: ir.stack(ir.sort(a)), a=F7[10]), rows.reshape(200, 10)
    assert np.array_equal(run_gates(program, a=rows)["out"], np.sort(rows))


def test_a_padded_loop_stops_where_python_does_or_at_its_bound():
    def collatz(start):
        def step(state):
            value, steps = state
            return ir.select(value.bits()[0], value * 3 + 1, value >> 1), steps + 1

        return ir.while_loop(17, lambda state: state[0] != 1, step, (start, ir.zeros(ir.UInt(5))))

    found = run_gates(ir.trace(collatz, start=ir.UInt(8)), start=range(1, 11))
    assert found["out1"].tolist() == [0, 1, 7, 2, 5, 8, 16, 3, 17, 6]
    assert found["out0"].tolist() == [1] * 8 + [4, 1]


def test_a_long_loop_has_a_small_hierarchy():
    def step(a, b):
        return a + b

    program = ir.trace(lambda a, b: ir.repeat(1000, step, a, b), a=F7, b=F7)
    assert len(program.graph.hierarchy()) < 20
    assert program.run(a=2, b=3)["out"] == (2 + 3000) % 7


def test_take_is_zero_past_the_end():
    program = ir.trace(lambda a, k: ir.take(a, k), a=F7[3], k=ir.UInt(3))
    assert program.run(a=[4, 5, 6], k=range(8))["out"].tolist() == [4, 5, 6, 0, 0, 0, 0, 0]


def test_constants_repeats_and_dead_lanes_leave_no_operation():
    def body(a, b):
        short = ir.concatenate([a[:2], [0, 0]])
        unused = a / b
        return (b - short * a[3])[:3] + 0 * unused[:3], a[0] * b[0] == a[0] * b[0]

    found = operations(ir.trace(body, a=F7[4], b=F7[4]), "body")
    assert found == [("mul_sub", 2), ("mul", 1), ("equal", 1)]


def test_a_function_is_traced_once_per_signature():
    traced = []

    @ir.function
    def scaled(a, factor):
        traced.append((a.shape, factor))
        return a * factor

    ir.trace(lambda a: scaled(scaled(scaled(a, 2), 2), 3) + scaled(a[0], 2), a=F7[2])
    assert traced == [((2,), 2), ((2,), 3), ((), 2)]


def test_assignment_changes_no_other_value():
    @ir.function
    def cleared(a):
        a[0] = 0
        return a

    def body(a):
        tail = a[:2]
        tail[1] = 3
        return cleared(a), tail, a

    found = ir.trace(body, a=F7[2]).run(a=[5, 6])
    assert [found[f"out{i}"].tolist() for i in range(3)] == [[0, 6], [5, 3], [5, 6]]


def test_printed_form():
    def step(y, c):
        return ir.dot(y - c * y[::-1], y) == 3

    assert str(ir.trace(step, y=F7[3], c=F7)).startswith(
        "function step(%0..%3: F7):\n"
        "    %4..%6: F7 = mul_sub(%0..%2, %3, [%2 %1 %0])\n"
        "    %7: F7 = dot(%4..%6, %0..%2)\n"
        "    %8: bit = equal(%7, 3)\n"
        "    return %8\n"
    )


def test_a_later_update_sees_an_earlier_one():
    def swap(a, b):
        for target, source in (a, b), (b, a), (a, b):
            ir.update(target, lambda value: value, source)

    program = ir.program(swap, a=ir.UInt(3), b=ir.UInt(3))
    for found in program.run(a=[5], b=[2]), run_gates(program, a=[5], b=[2]):
        assert (found["a"][0], found["b"][0]) == (2, 5)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (lambda a, b: ir.update(a, lambda c: c + 1, a), "must be distinct"),
        (lambda a, b: ir.update(a, lambda c: c, a + b), "reads a register that an update changes"),
        (lambda a, b: ir.update(a + 1, lambda c: c, b), "targets must be registers"),
        (lambda a, b: ir.update(a, lambda c: c == 0, b), "does not fit the targets"),
    ],
)
def test_an_update_that_is_no_permutation_is_refused(body, message):
    with pytest.raises(ir.IRError, match=message):
        ir.program(body, a=ir.UInt(3), b=ir.UInt(3))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"inputs": np.array([[0, 3]])}, "before it is defined"),
        ({"outputs": np.array([[1]])}, "redefines"),
        ({"name": "xor"}, "takes bits or integers"),
        ({"types": (ir.Field(5),) * 2}, "another type"),
        ({"inputs": np.array([[0, ~7]])}, "7 is no F7"),
        ({"name": "less"}, "wrong results"),
    ],
)
def test_the_checker_finds_a_planted_fault(change, message):
    graph = ir.trace(lambda a, b: (a * b).inverse(), a=F7, b=F7).graph.hierarchy()[0]
    check(graph)
    ops = (dataclasses.replace(graph.ops[0], **change), *graph.ops[1:])
    with pytest.raises(ir.IRError, match=message):
        check(dataclasses.replace(graph, ops=ops))
