from dataclasses import replace

import numpy as np
import pytest

from revcomp import ir
from revcomp.ir.core.cells import constant_cell
from revcomp.ir.core.checker import check
from revcomp.ir.core.graph import Graph, Op, Table

F7, F5, U3, GF8 = ir.Field(7), ir.Field(5), ir.UInt(3), ir.Field(8)


def op(name, inputs, outputs, types=(), attr=None):
    return Op(name, np.array(inputs, np.int64), np.array(outputs, np.int64), types, attr)


def graph(params, types, *ops, outputs=()):
    widths = np.array([scalar.width for scalar in types], np.int64)
    return Graph("f", params, ops, np.array(outputs, np.int64), np.array(types, object), widths)


def table(numbers, scalar=F7):
    return Table(np.array(numbers), scalar)


ADD = op("add", [[0, 1]], [[2]], (F7, F7))
SUM = graph(2, [F7] * 3, ADD, outputs=[2])
UPDATE = op("update", [[0, 1, 2]], [[]], attr=SUM)
TOP = graph(3, [U3] * 3, UPDATE)
HUGE = constant_cell(2**70)


def adding(*inputs, outputs=((2,),), types=(F7, F7), attr=None):
    return graph(2, [F7] * 3, op("add", inputs, outputs, types, attr))


def unary(name, attr, given=F7, made=F7):
    return graph(1, [given, made], op(name, [[0]], [[1]], (given,), attr))


def calling(callee, arguments=(0, 1), types=(F7, F7, F7)):
    return graph(2, types, op("call", [arguments], [[2]], attr=callee))


ILL_FORMED = [
    ("before it is defined", adding([0, 2])),
    ("before it is defined", adding([0, 3])),
    ("before it is defined", adding([0, -(2**63)])),
    ("7 is no F7", adding([0, ~7])),
    ("71 bits is no F7", adding([0, HUGE])),
    ("no variables", adding([0, 1], outputs=[[-1]])),
    ("no variables", adding([0, 1], outputs=[[3]])),
    ("redefines", adding([0, 1], outputs=[[1]])),
    ("redefines", adding([0, 1], [1, 0], outputs=[[2], [2]])),
    ("no lanes", adding([0, 1], [1, 0])),
    ("number of operands", adding([0, 1, 1])),
    ("another type than declared", adding([0, 1], types=(F5, F5))),
    ("another type than declared", adding([0, 1], types=(U3, U3))),
    ("no scalar", adding([0, 1], types=(F7, 7))),
    ("attribute", adding([0, 1], attr=SUM)),
    ("wrong results", graph(2, [F7, F7, F5], ADD)),
    ("undefined value", graph(2, [F7] * 3, outputs=[2])),
    ("more parameters", graph(4, [F7] * 3)),
    ("widths", replace(SUM, widths=np.array([3, 3, 4]))),
    ("no field", graph(1, [ir.Scalar(4, 9)])),
    ("no field", graph(1, [ir.Scalar(2, 7)])),
    ("no field", graph(1, [ir.Scalar(3, 8, 0b1111)])),
    ("no operation", unary("negate", None)),
    ("attribute", unary("lookup", table([[1]]))),
    ("attribute", unary("linear", None)),
    ("attribute", unary("residue", U3, U3, U3)),
    ("attribute", unary("convolve", (1, range(5)), GF8, GF8)),
    ("outside its type", unary("lookup", table([7]))),
    ("outside its type", unary("linear", table([[-1]]))),
    ("takes an index", unary("lookup", table([0] * 8))),
    ("must have a function", calling(None)),
    ("distinct variables", calling(SUM, (0, 0))),
    ("distinct variables", calling(SUM, (0, -1))),
    ("arguments do not fit", calling(SUM, (0,))),
    ("arguments do not fit", calling(SUM, types=(F7, F5, F7))),
    ("results do not fit", calling(SUM, types=(F7, F7, U3))),
    ("returns a constant", calling(replace(SUM, outputs=np.array([~7])))),
    ("only a program", graph(3, [U3] * 3, op("call", [[0, 1, 2]], [[]], attr=TOP))),
    ("targets do not fit", graph(3, [U3, U3, ir.Bit], UPDATE)),
    (
        "targets do not fit",
        replace(TOP, ops=(replace(UPDATE, attr=replace(SUM, outputs=np.array([~8]))),)),
    ),
    ("must be registers", graph(2, [U3] * 3, op("xor", [[0, 1]], [[2]], (U3, U3)), UPDATE)),
    ("an update changes", graph(3, [U3] * 4, op("xor", [[0, 2]], [[3]], (U3, U3)), UPDATE)),
]


@pytest.mark.parametrize(("message", "faulty"), ILL_FORMED)
def test_an_ill_formed_graph_is_refused(message, faulty):
    with pytest.raises(ir.IRError, match=message):
        check(faulty)


def test_a_program_is_on_its_registers_as_plain_integers():
    check(TOP, {"x": F7[2], "y": U3[()]})
    for faulty, registers in (TOP, F7[2]), (TOP, ir.UInt(4)[3]), (graph(3, [F7] * 3), F7[3]):
        with pytest.raises(ir.IRError, match="not the registers"):
            check(faulty, {"x": registers})
