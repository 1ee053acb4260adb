"""Cleaned steps that update a few values in place, and leave no wire behind."""

import pytest
from gates import assert_matches_the_interpreter

from revcomp import ir
from revcomp.compiler import lower

F13, U6 = ir.Field(13), ir.UInt(6)


def noisy(x, k):
    return (x * x + k).inverse() * x


def counters(state, k, x):
    first, second, total = state
    symbol = noisy(x, k)
    first = first + (symbol == 1)
    second = second + (noisy(symbol, 2) == 0)
    return first, second, total + symbol


def added_twice(state, k, x):
    return state[0], state[1], state[2] + noisy(x, k) - x * noisy(x, k + 1)


def temporary_first(state, k, x):
    return state[0], state[1], noisy(x, k) + state[2]


def swapped(state, k, x):
    first, second = ir.cswap(noisy(x, k) == 3, state[0] + 1, state[1])
    return first ^ (x == k), second - first, state[2]


def nested(state, k, x):
    return ir.fold(counters, state, (k, k + 1, k + 2), noisy(x, 5))


@ir.function
def plus(temporary, total):
    return temporary + total


def through_a_call(state, k, x):
    return state[0], state[1], plus(noisy(x, k), state[2])


@ir.function
def mixed(target, source):
    return target + (source & (source >> 1)) + (source == 9)


def feistel(state, k, x):
    first = mixed(state[0], state[1])
    return first, mixed(state[1], first), state[2] + noisy(x, k)


def looped(body, length):
    def loop(a, b, total, x):
        return ir.fold(body, (a, b, total), [1 + k % 3 for k in range(length)], x)

    return ir.trace(loop, a=U6, b=U6, total=F13, x=F13)


@pytest.mark.parametrize("optimize", ["1000", "1"])
@pytest.mark.parametrize(
    "body", [counters, added_twice, temporary_first, swapped, nested, through_a_call, feistel]
)
def test_the_qubits_of_a_fold_do_not_depend_on_its_length(body, optimize):
    short, long = looped(body, 6), looped(body, 60)
    assert lower(long, optimize=optimize).qubits == lower(short, optimize=optimize).qubits
    assert_matches_the_interpreter(short, optimize)


def test_a_step_that_forgets_leaves_only_the_old_state():
    def forgets(state, k, x):
        return state[0] + 1, state[1], noisy(state[2], k) * x

    short, long = looped(forgets, 6), looped(forgets, 9)
    qubits = [lower(program, optimize="1000").qubits for program in (short, long)]
    assert qubits[1] - qubits[0] == 3 * F13.width
    assert_matches_the_interpreter(long, "1000")


def test_a_fold_is_its_python_loop():
    def step(total, item, x):
        positions, symbol = item
        return total + ir.total(x[list(positions)]) * symbol

    def loop(x):
        return ir.fold(step, ir.zeros(F13), [((0, 1), x[2]), ((1, 2), x[0])], x)

    program = ir.trace(loop, x=F13[3])
    assert program.run(x=[2, 5, 7])["out"] == ((2 + 5) * 7 + (5 + 7) * 2) % 13
    assert_matches_the_interpreter(program, "toffoli")
    assert ir.fold(step, "unchanged", []) == "unchanged"
