"""Every kernel's gates against Python's integers."""

import itertools
import random
from functools import partial

import numpy as np
import pytest
from gates import run_gates

from revcomp import ir
from revcomp.arithmetic import integers
from revcomp.arithmetic.prime import field, inversion, reduction
from revcomp.netlist import Builder, Netlist
from revcomp.simulation import simulate

SMALL = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31]
LARGE = [67, 521, 65537, 2**61 - 1]
PRIMES = SMALL + LARGE


def edges(p):
    half = 1 << (p - 1).bit_length() - 1
    return sorted({value % p for value in (0, 1, 2, half - 1, half, p // 2, p // 2 + 1, -2, -1)})


def operands(p, count):
    """Columns of all tuples for a small prime; of edge and random ones for a large one."""
    if p in SMALL and count <= 3:
        rows = list(itertools.product(range(p), repeat=count))
    else:
        rng = random.Random(p)
        rows = list(itertools.product(edges(p), repeat=count)) if count <= 3 else []
        rows += [(value,) * count for value in edges(p)]
        rows += [tuple(rng.choice(edges(p)) for _ in range(count)) for _ in range(100)]
        rows += [tuple(rng.randrange(p) for _ in range(count)) for _ in range(300)]
    return np.array(rows, object).T


def constants(p):
    return list(range(p)) if p in SMALL else [*edges(p), 5, 12, random.Random(p).randrange(p)]


def inverses(values, p):
    return np.array([pow(value, -1, p) if value else 0 for value in values], object)


def check(body, expected, types, **inputs):
    """The gates and the interpreter both give `expected`, and the inputs come back unchanged."""
    program = ir.trace(body, **types)
    for found in run_gates(program, **inputs), program.run(**inputs):
        for name, numbers in (inputs | expected).items():
            assert np.array_equal(found[name], numbers), name


@pytest.mark.parametrize("p", PRIMES)
def test_two_operands(p):
    def body(a, b):
        return {
            "less": a < b,
            "same": a == b,
            "product": a * b,
            "square": a * a,
            "negative": -a,
            "sum": a + b,
            "twice": b + b,
            "difference": a - b,
        }

    a, b = operands(p, 2)
    expected = {name: value % p for name, value in body(a, b).items()}
    check(body, expected, {"a": ir.Field(p), "b": ir.Field(p)}, a=a, b=b)


@pytest.mark.parametrize("p", PRIMES)
def test_multiply_and_add(p):
    def body(a, b, c):
        return {"plus": c + a * b, "minus": c - b * a, "own": a + a * c, "from": 1 - b * c}

    a, b, c = operands(p, 3)
    expected = {name: value % p for name, value in body(a, b, c).items()}
    check(body, expected, dict.fromkeys("abc", ir.Field(p)), a=a, b=b, c=c)


@pytest.mark.parametrize("p", PRIMES)
@pytest.mark.slow
def test_constant_operands(p):
    factors = np.array(constants(p), object)
    units = factors[factors != 0]

    def body(a, b):
        return {
            "times": a * factors,
            "plus": a + factors,
            "minus": a - factors,
            "from": factors - a,
            "added": b + a * -factors,
            "scaled": ir.rescale(a + units, units),
            "below": a < factors,
            "above": a > factors,
            "at": a == factors,
        }

    a, b = operands(p, 2)
    x, y = a[:, None], b[:, None]
    expected = {
        "times": x * factors % p,
        "plus": (x + factors) % p,
        "minus": (x - factors) % p,
        "from": (factors - x) % p,
        "added": (y - x * factors) % p,
        "scaled": (x + units) * units % p,
        "below": x < factors,
        "above": x > factors,
        "at": x == factors,
    }
    check(body, expected, {"a": ir.Field(p), "b": ir.Field(p)}, a=a, b=b)


@pytest.mark.parametrize("p", [*PRIMES, 4099, 16381, 2**31 - 1, 2**89 - 1])
def test_inverse_with_zero_for_zero(p):
    (a,) = operands(p, 1)
    check(lambda a: a.inverse(), {"out": inverses(a, p)}, {"a": ir.Field(p)}, a=a)


def run_construction(widths, construct, *columns):
    """The number on the bits that a garbage-leaving construction gives, for each input."""
    b = Builder("test", sum(widths) + 130)
    starts = np.cumsum([0, *widths]).tolist()
    with b.computed(lambda: construct(b, *map(range, starts, starts[1:]))) as bits:
        b.xor(bits, range(starts[-1], starts[-1] + 130))
    top = b.finish()
    names = "abc"[: len(widths)]
    registers = dict(zip(names, widths, strict=True)) | {"out": 130, "anc": top.scratch}
    outcome = simulate(Netlist(top, registers), dict(zip(names, map(list, columns), strict=True)))
    assert not any(outcome.faults)
    return np.array(outcome.registers["out"], object)


@pytest.mark.parametrize("p", [*SMALL[1:], 67, 521])
@pytest.mark.parametrize("euclid", [inversion._euclid, inversion._replayed_euclid])
def test_euclid_on_every_element(p, euclid):
    width = field.element_width(p)
    found = run_construction([width], lambda b, x: euclid(b, p, x), range(p))
    assert np.array_equal(found, inverses(range(p), p))


@pytest.mark.parametrize("p", [*SMALL, 67, 127, 521])
@pytest.mark.parametrize("multiplier", [integers.masked_product, integers.signed_product])
def test_each_multiplier_with_each_window(p, multiplier):
    x, y = operands(p, 2)
    width = field.element_width(p)
    for window, sign in itertools.product((2, 3, 4, 5), (1, -1)):

        def construct(b, x, y, window=window, sign=sign):
            return reduction.residue(b, p, window, [(multiplier(b, x, y, (p - 1) ** 2), sign)], 1)

        assert np.array_equal(
            run_construction([width] * 2, construct, x, y), (1 + sign * x * y) % p
        )


@pytest.mark.parametrize("p", PRIMES)
def test_invalid_encodings_are_read_mod_p(p):
    width = (p - 1).bit_length()
    raw = np.array(range(1 << width) if p < 1000 else [*edges(p), p, (1 << width) - 1], object)
    body = lambda a: ir.residue(a, ir.Field(p))  # noqa: E731
    check(body, {"out0": raw % p, "out1": raw < p}, {"a": ir.UInt(width)}, a=raw)


@pytest.mark.parametrize("p", PRIMES)
def test_dot_products_and_linear_maps(p):
    rng = random.Random(p)
    matrix = np.array([[rng.randrange(p) for _ in range(7)] for _ in range(2)], object)
    matrix = np.vstack([matrix, [[p - 1] * 7, [1] * 7, [0, 0, 2, 0, -2, 0, 1], [0] * 7]])

    def body(a, b):
        return {
            "dot": ir.dot(a, b),
            "short": ir.dot(a[:2], b[:2]),
            "norm": ir.dot(a, a),
            "mixed": ir.dot(ir.concatenate([a[:4], [0, 1, 2]]), ir.concatenate([[2], b[1:]])),
            "image": ir.linear(matrix, a),
        }

    columns = operands(p, 14)
    a, b = columns[:7].T, columns[7:].T
    mixed = 2 * a[:, 0] + (a * b)[:, 1:4].sum(1) + b[:, 5] + 2 * b[:, 6]
    expected = {
        "dot": (a * b).sum(1) % p,
        "short": (a * b)[:, :2].sum(1) % p,
        "norm": (a * a).sum(1) % p,
        "mixed": mixed % p,
        "image": a @ matrix.T % p,
    }
    check(body, expected, dict.fromkeys("ab", ir.Field(p)[7]), a=a, b=b)


@pytest.mark.parametrize("p", SMALL)
def test_every_term_of_a_sum_on_all_its_inputs(p):
    """Each term module meets every operand, with the total near empty and near full."""
    matrix = np.array([[factor] * 6 for factor in range(p)], object)
    x, y = operands(p, 2)
    a, b = (
        np.array([[v, *[rest] * 4, v] for rest in (0, p - 1) for v in side], object)
        for side in (x, y)
    )
    expected = {"out0": (a * b).sum(1) % p, "out1": a @ matrix.T % p}
    types = dict.fromkeys("ab", ir.Field(p)[6])
    check(lambda a, b: (ir.dot(a, b), ir.linear(matrix, a)), expected, types, a=a, b=b)


@pytest.mark.parametrize(("wide", "narrow"), [(1, 1), (3, 1), (4, 4), (5, 3)])
def test_integers(wide, narrow):
    def body(a, b):
        return {
            "less": a < b,
            "more": a > b,
            "most": a <= 1,
            "never": a == 99,
            "other": a != b,
            "and": a & b,
            "or": a | b,
            "product": a * b,
            "up": a << 1,
            "down": a >> 1,
            "back": b - a,
            "difference": a - b,
            "previous": a - 1,
            "sum": b + a,
            "xor": a ^ b,
        }

    a, b = np.array(list(itertools.product(range(1 << wide), range(1 << narrow))), object).T
    expected = {name: value % (1 << wide) for name, value in body(a, b).items()}
    check(body, expected, {"a": ir.UInt(wide), "b": ir.UInt(narrow)}, a=a, b=b)


@pytest.mark.parametrize("length", [1, 2, 3, 4, 7, 8])
def test_reductions_of_bits(length):
    a = np.array(list(itertools.product((0, 1), repeat=length)), object)
    expected = {"out0": a.sum(1), "out1": a.sum(1) > 0, "out2": a.sum(1) == length}
    check(lambda a: (a.count(), a.any(), a.all()), expected, {"a": ir.Bit[length]}, a=a)


def test_choices():
    def body(c, a, b):
        return {
            "chosen": ir.stack([ir.select(c, *pair) for pair in ((a, b), (a, 5), (3, b))]),
            "fixed": ir.select(c, ir.constant(6, a.scalar), 3),
            "itself": ir.select(c, c, a.bits()[0]),
            "swapped": ir.stack([*ir.cswap(c, a, b), *ir.cswap(c, a, 0), *ir.cswap(c, 5, b)]),
        }

    c, a, b = np.array(list(itertools.product((0, 1), range(8), range(8))), object).T
    pairs = [(b, a), (a, b), (0, a), (a, 0), (b, 5), (5, b)]
    expected = {
        "chosen": np.stack([np.where(c, *pair) for pair in ((a, b), (a, 5), (3, b))], 1),
        "fixed": np.where(c, 6, 3),
        "itself": c | a & 1,
        "swapped": np.stack([np.where(c, *pair) for pair in pairs], 1),
    }
    check(body, expected, {"c": ir.Bit, "a": ir.UInt(3), "b": ir.UInt(3)}, c=c, a=a, b=b)


@pytest.mark.parametrize(("width", "entries"), [(1, 2), (3, 1), (3, 5), (6, 4), (8, 256), (9, 300)])
def test_lookup_is_zero_past_its_table(width, entries):
    rng = random.Random(entries)
    table = [rng.randrange(1, 32) for _ in range(entries)]
    a = np.arange(1 << width)
    expected = {"out": [*table, *[0] * (len(a) - entries)]}
    check(lambda a: ir.lookup(table, a, ir.UInt(5)), expected, {"a": ir.UInt(width)}, a=a)


def test_lexicographic_order_has_the_first_element_most_significant():
    rows = np.array(list(itertools.product(range(3), repeat=6)), object)
    a, b = rows[:, :3], rows[:, 3:]
    expected = {
        "out0": [list(x) < list(y) for x, y in zip(a, b, strict=True)],
        "out1": (a == b).all(1),
    }
    types = dict.fromkeys("ab", ir.Field(3)[3])
    check(lambda a, b: (ir.less(a, b), ir.equal(a, b)), expected, types, a=a, b=b)


@pytest.mark.parametrize(("p", "length"), [(2, 3), (7, 1), (13, 9), (67, 17), (257, 40)])
def test_evaluation_with_shared_sums(p, length):
    rng = random.Random(p)
    a = np.array([[rng.randrange(p) for _ in range(length)] for _ in range(50)], object)
    for points in range(p), rng.sample(range(p), p // 2):
        matrix = np.array([[(j + 1) * x**j for x in points] for j in range(length)], object)
        body = partial(ir.evaluate, points=points, weights=range(1, length + 1))
        check(
            lambda a, body=body: body(a), {"out": a @ matrix % p}, {"a": ir.Field(p)[length]}, a=a
        )
