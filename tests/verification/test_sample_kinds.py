"""Each kind of sample has its shape, and catches a fault that uniform errors miss."""

import functools
import random
from itertools import islice, pairwise

import pytest

from revcomp import reference
from revcomp.netlist import Builder, Netlist
from revcomp.params import Params
from revcomp.reference.discrepancies import longest_stall, stalling_error
from revcomp.simulation.registers import join_symbols
from revcomp.verification import verify
from revcomp.verification.sampled.kinds import kinds_of

P, ROOT = 60293, 7468  # ROOT has order 4, and P - 1 has no other small divisor
POINTS = [a * ROOT**k % P for k in range(4) for a in range(1, 17)]
CODE = Params(P, 64, 40, ell=22, sigma=2, points=sorted([0, *POINTS[:-1]]), padding="tight")


def zero_steps(syndrome, params=CODE):
    """The steps at which the textbook's Berlekamp-Massey has no discrepancy."""
    field = params.field.arithmetic
    c = b = [1] + [0] * (len(syndrome) + 2)
    length, last, steps = 0, 1, []
    for k in range(len(syndrome)):
        b = [0, *b[:-1]]
        d = field.sum(field.mul(c[: k + 1], syndrome[k::-1]))
        updated = field.sub(field.mul(last, c), field.mul(d, b))
        if not d:
            steps.append(k)
        elif 2 * length <= k:
            b, last, length = c, d, k + 1 - length
        c = updated
    return steps


def support(error):
    return [i for i, symbol in enumerate(error) if symbol]


def by_cosets(order):
    keys = [pow(point, order, P) for point in CODE.points]
    return sorted(range(CODE.m), key=lambda i: keys.index(keys[i]))


def block_counts(error, order):
    marks = [bool(error[i]) for i in by_cosets(order)]
    return [sum(marks[start : start + 8]) for start in range(0, CODE.m, 8)]


def in_blocks(order, missed):
    return lambda _, errors: missed(block_counts(errors[0], order))


def stalls(steps, least):
    return lambda syndrome, _: len(set(zero_steps(syndrome)) & set(steps)) >= least


def same_start(view):
    return lambda _, errors: any(view(a) == view(b) for a, b in pairwise(errors))


# When a faulty decoder loses the list, given the syndrome and the errors planted in it.
FAULTS = {
    **{
        f"{how} {cells}": in_blocks(order, missed)
        for cells, order in [("cosets", 4), ("positions", 1)]
        for how, missed in [
            ("spread over", lambda counts: max(counts) < 4),  # a threshold that is one too high
            ("bunched in", lambda counts: max(counts[:-1]) == 8),  # a counter of three bits
            ("filling the last", lambda counts: counts[-1] > 5 and max(counts[:-1]) < 4),
        ]
    },
    "pair of unequal weights": lambda _, errors: len({len(support(e)) for e in errors}) > 1,
    "pair with the same first positions": same_start(lambda e: support(e)[:3]),
    "pair with the same first symbols": same_start(lambda e: e[: support(e)[0] + 1]),
    "first symbol zero": lambda syndrome, _: syndrome[0] == 0,
    "short run of zero discrepancies early": stalls(range(12), 1),
    "long run of zero discrepancies early": stalls(range(16), 4),
    "short run of zero discrepancies midway": stalls(range(16, 26), 1),
    "long run of zero discrepancies midway": stalls(range(12, 28), 4),
    "short run of zero discrepancies late": stalls(range(36, 40), 1),
    "long run of zero discrepancies late": stalls(range(28, 40), 4),
    "last discrepancy zero": stalls([39], 1),
    "weight 21": lambda _, errors: len(support(errors[0])) == 21,
}


@functools.cache
def uniform():
    kinds = kinds_of(CODE, random.Random(0))
    return [kinds[kind]() for kind in ["weight 22", "planted list of 2"] for _ in range(8)]


@pytest.mark.parametrize("kind", FAULTS)
def test_a_kind_meets_a_fault_that_uniform_errors_miss(kind):
    draw = kinds_of(CODE, random.Random(0))[kind]
    assert any(FAULTS[kind](*draw()) for _ in range(64))
    assert not any(FAULTS[kind](*planted) for planted in uniform())


def lookup_decoder(params, lists):
    """Gates that write the given list for each given syndrome."""
    widths = params.register_widths("decoder")
    b = Builder("lookup", sum(widths.values()))
    syn, slots = range(widths["syn"]), widths["syn"]
    for syndrome, errors in lists.items():

        def compare(value=join_symbols(syndrome, params.bits)):  # noqa: B008
            b.flip([wire for wire in syn if not value >> wire & 1])
            return functools.reduce(b.and_, syn)

        written = join_symbols([symbol for error in errors for symbol in error], params.bits)
        written |= (1 << len(errors)) - 1 << widths["slots"]
        with b.computed(compare) as flag:
            for bit in range(written.bit_length()):
                if written >> bit & 1:
                    b.cx(flag, slots + bit)
    top = b.finish()
    return Netlist(top, widths | {"anc": top.width - sum(widths.values())})


def test_the_report_names_every_kind_and_the_one_that_fails(monkeypatch):
    from revcomp.verification.sampled import method, syndromes

    kinds = list(kinds_of(CODE, random.Random(0)))
    samples = list(islice(syndromes.draw_samples(CODE, random.Random(1)), len(kinds)))
    monkeypatch.setattr(method, "draw_samples", lambda *_: iter(samples))

    def check(fault):
        lists = {tuple(s.syndrome): s.fiber for s in samples if not fault(s.syndrome, s.known)}
        options = {"part": "decoder", "samples": len(kinds), "prove_modules": False}
        return verify(lookup_decoder(CODE, lists), CODE, **options)

    result = check(lambda *_: False)
    assert result.verdict == "sampled"
    assert all(f"{kind}: 1" in result.checked for kind in [*FAULTS, "error at the point 0"])
    for kind in "pair with the same first symbols", "pair of unequal weights":
        result = check(FAULTS[kind])
        assert (result.verdict, f"({kind})" in result.checked) == ("failed", True)


def test_the_point_zero_is_always_in_error():
    draw = kinds_of(CODE, random.Random(0))["error at the point 0"]
    assert all(draw().errors[0][0] for _ in range(8))


@pytest.mark.parametrize("field", [P, 2**14])
def test_zero_discrepancies_fall_where_they_are_asked_for(field):
    params, rng = Params(field=field, m=16, n=12, ell=8), random.Random(0)
    for step in range(params.n):
        for run in range(1, longest_stall(params, 8, step) + 1):
            error = stalling_error(params, 8, step, run, rng)
            assert len(support(error)) == 8
            syndrome = reference.syndrome_of(params, error)
            assert zero_steps(syndrome, params) == [*range(step, step + run)]


@pytest.mark.parametrize("p", [2, 3, 4, 5, 7, 8])
def test_every_kind_can_be_drawn_for_every_tiny_code(p):
    for m in {max(2, p - 1), p}:
        for n in range(1, m):
            for ell in (ell for ell in range(m) if (m - ell) ** 2 > (m - n - 1) * m):
                params = Params(field=p, m=m, n=n, ell=ell, sigma=ell)
                for kind, draw in kinds_of(params, random.Random(n)).items():
                    syndrome, errors = draw()
                    if "pair" in kind:
                        assert errors[0] != errors[1]
                        assert max(len(support(error)) for error in errors) == ell
                        assert reference.syndrome_of(params, errors[0]) == syndrome
                        assert reference.syndrome_of(params, errors[1]) == syndrome
