"""Programs with one normal form must agree in the interpreter, however they were made."""

import random
from dataclasses import replace

import numpy as np
import pytest

from revcomp import Params, ir
from revcomp.circuits.compilation import code_of
from revcomp.decoders import bm, decoder_program, indexer_program
from revcomp.equivalence import normal_form
from revcomp.equivalence.normal_form import same_function
from revcomp.ir.core.checker import check
from revcomp.ir.core.graph import Graph, Op, Table
from revcomp.ir.core.interpreter import run_graph
from revcomp.ir.core.operations import OPERATIONS
from revcomp.verification.lowering.identity import same_program

INTEGERS = [ir.Bit, ir.Bit, ir.UInt(2), ir.UInt(3)]
FIELDS = [ir.Field(2), ir.Field(3), ir.Field(4), ir.Field(5), ir.Field(7), ir.Field(8)]
# `less`, `residue` and `split` stand for the operations that have no rule.
ARITIES = {
    **dict.fromkeys(("add", "sub", "mul", "rescale", "xor", "and"), (2,)),
    **dict.fromkeys(("mul_add", "mul_sub"), (3,)),
    **dict.fromkeys(("linear", "any", "count", "join"), (1, 2, 3)),
    **dict.fromkeys(("equal", "less"), (2, 4)),
    **dict.fromkeys(("integer", "load", "residue", "split"), (1,)),
}


def random_graph(rng, length):
    """Few inputs and operands, so that many cells are equal, and many more nearly so."""
    types, ops = [ir.Bit, ir.Bit, ir.UInt(2), ir.UInt(3)], []
    fields = rng.sample(FIELDS, 2)

    def operand(scalar):
        # Now and then an integer passes for an element, on a promise that is false.
        serving = [scalar, ir.UInt(scalar.width)] if rng.random() < 0.1 else [scalar]
        cells = [cell for cell, own in enumerate(types) if own in serving]
        if not cells or rng.random() < 0.25:
            return ~rng.choice([0, 1, rng.randrange(scalar.size)])
        return rng.choice(cells[: rng.choice([2, 6, None])])

    while len(ops) < length:
        name, field = rng.choice(list(ARITIES)), rng.choice(fields)
        choices = rng.choice([[field], INTEGERS, [ir.Bit]])
        given, attr = tuple(rng.choices(choices, k=rng.choice(ARITIES[name]))), None
        if name == "linear":
            attr = Table(np.array([[rng.randrange(field.p) for _ in given]]), field)
        elif name == "residue":
            attr = field
        if made := OPERATIONS[name].infer(given, attr):
            cells = np.array([[*map(operand, given)]]), len(types) + np.arange(len(made))[None]
            ops.append(Op(name, *cells, given, attr))
            types += made
    widths = np.array([scalar.width for scalar in types])
    return Graph("random", 4, tuple(ops), np.empty(0, np.int64), np.array(types, object), widths)


def every_input(graph):
    return np.indices(1 << graph.widths[: graph.params]).reshape(graph.params, -1)


def merged_cells(seed):
    graph, values = random_graph(random.Random(seed), 150), normal_form._Values()
    check(graph)
    found = values._run(graph, values.registers(graph))
    tables = {}
    for value, table in zip(found, run_graph(graph, every_input(graph)), strict=True):
        assert table.max() <= values._bound(value) and (value >= 0 or (table == ~value).all())
        assert np.array_equal(tables.setdefault(value, table), table)
    return len(found) - len(tables)


def test_cells_of_one_value_agree_on_every_input():
    assert sum(map(merged_cells, range(25))) > 500


def grouped(size, counter=3):
    def body(x, y, flags):
        parts = [slice(start, start + size) for start in range(0, 4, size)]
        values = ir.concatenate([ir.evaluate(x, (1, 2, 3, 4)[part]) for part in parts])
        misses, count = ir.zeros(ir.UInt(counter)), ir.zeros(ir.UInt(3))
        for part in parts:
            misses = misses + ~ir.equal(values[part], y[part])
            count = count + flags[part].count()
        return misses == 0, count

    return ir.trace(body, x=ir.Field(5)[4], y=ir.Field(5)[4], flags=ir.Bit[4])


def test_brackets_do_not_count_unless_a_counter_wraps():
    assert not same_program(grouped(1), grouped(2))
    assert same_function(grouped(1), grouped(2)) and same_function(grouped(1), grouped(4))
    assert grouped(1, counter=2).run(y=[1, 1, 1, 1])["out0"] == 1
    assert not same_function(grouped(1, counter=2), grouped(2, counter=2))


def test_registers_must_be_alike():
    first, second = ir.trace(lambda x: ~x, x=ir.Bit), ir.trace(lambda y: ~y, y=ir.Bit)
    assert same_function(first, first) and not same_function(first, second)


def test_a_long_program_is_given_up(monkeypatch):
    monkeypatch.setattr(normal_form, "MAX_WORK", 50)
    assert not same_function(grouped(1), grouped(2))


@pytest.mark.parametrize("build", [indexer_program, decoder_program])
@pytest.mark.parametrize("p", [7, 8])
def test_the_forms_of_a_decoder_are_one_function(build, p):
    code = code_of(Params(field=p, m=6, n=4, ell=2))
    first, second = (build(code, lambda c, s, k=k: bm.unique(c, s, span=k)) for k in (3, 1))
    assert not same_program(first, second) and same_function(first, second)


def mutated(graph, rng):
    """One operand, constant or operation is changed, in one call of a function."""
    place = rng.randrange(len(graph.ops))
    op = graph.ops[place]
    if isinstance(op.attr, Graph) and op.attr.ops and rng.random() < 0.8:
        op = replace(op, attr=mutated(op.attr, rng))
    elif rng.random() < 0.3:
        op = replace(op, name=rng.choice(list(ARITIES)))
    else:
        inputs = op.inputs.copy()
        first, second = (rng.randrange(inputs.size) for _ in range(2))
        inputs.flat[first] = rng.choice([inputs.flat[second], ~0, ~1, inputs.flat[first] - 1])
        if isinstance(op.attr, Graph):
            inputs.flat[second] = op.inputs.flat[first]
        op = replace(op, inputs=inputs)
    return replace(graph, ops=(*graph.ops[:place], op, *graph.ops[place + 1 :]))


def test_no_mutant_that_changes_the_function_has_its_normal_form():
    rng, original, other = random.Random(0), grouped(1), grouped(2)
    size = 1 << original.graph.widths[: original.graph.params, None]
    inputs = np.random.default_rng(0).integers(0, size, (len(size), 600))
    inputs[:8, :200] *= np.random.default_rng(1).random((8, 200)) < 0.2
    wanted, kinds = run_graph(original.graph, inputs)[: len(size)], []
    while len(kinds) < 150:
        mutant = replace(original, graph=mutated(original.graph, rng))
        try:
            check(mutant.graph, mutant.registers)
        except ir.IRError:
            continue
        agrees = np.array_equal(run_graph(mutant.graph, inputs)[: len(size)], wanted)
        kinds.append((agrees, same_function(mutant, other)))
    assert (False, True) not in kinds
    assert kinds.count((False, False)) > 50 and (True, True) in kinds
