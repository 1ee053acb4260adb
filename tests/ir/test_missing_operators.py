"""An operator that the IR lacks says what to write, and what it says is right."""

import re

import pytest

from revcomp import ir

U4 = ir.UInt(4)
NAMES = {"ir": ir, "count": 16, "size": 16, "number": 3, "k": 2, "d": 3, "p": 11, "width": 30}


def advice(expression):
    with pytest.raises(ir.IRError) as raised:
        ir.trace(lambda x, y: eval(expression, {"x": x, "y": y, "ir": ir}), x=U4, y=U4)
    return str(raised.value)


@pytest.mark.parametrize(
    ("expression", "pattern"),
    [
        ("x << y", r"ir\.take.*places\)"),
        ("x >> y", r"ir\.take.*places\)"),
        ("x ** y", r"ir\.take.*exponent\)"),
        ("3 << y", r"ir\.lookup.*width\)\)"),
        ("3 >> y", r"ir\.lookup.*width\)\)"),
        ("3 ** y", r"ir\.lookup.*width\)\)"),
        ("x % 4", r"x\.resize\(k\)"),
        ("x % 11", r"ir\.residue.*?\[0\]"),
        ("x % 3", r"ir\.lookup.*x\)"),
        ("x // 3", r"ir\.lookup.*x\)"),
    ],
)
def test_the_advice_computes_the_expression(expression, pattern):
    code = re.search(pattern, advice(expression))[0]

    def advised(x, y):
        result = eval(code, NAMES | {"x": x, "places": y, "exponent": y, "value": y})
        return result if result.scalar.p else result.resize(4)

    xs, ys = zip(*((x, y) for x in range(16) for y in range(16)), strict=True)
    found = ir.trace(advised, x=U4, y=U4).run(x=xs, y=ys)["out"].tolist()
    assert found == [eval(expression, {"x": x, "y": y}) % 16 for x, y in zip(xs, ys, strict=True)]


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("ir.residue(x, ir.Field(13))[0] % 13", "already reduced"),
        ("ir.shift(x.bits(), y)", "ir.shift(array, k)"),
        ("divmod(x, 3)", "x.resize(k)"),
        ("7 % x", "ir.lookup"),
    ],
)
def test_other_forms(expression, words):
    assert words in advice(expression)
