"""The real-valued expressions of OpenQASM. Python parses them; nothing is passed to `eval`."""

from __future__ import annotations

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

from revcomp.errors import InputError
from revcomp.formats.openqasm.syntax import shown

_MAX_LENGTH = 10**4
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_LITERAL = re.compile(rf"\s*-?{_NUMBER}\s*")
_TOKEN = re.compile(rf"({_NUMBER})|(\w+)|(\*\*|[-+*/^(),])|(\S)")
_CONSTANTS = {"pi": math.pi, "π": math.pi, "tau": math.tau, "τ": math.tau, "euler": math.e}
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "exp", "log", "sqrt")},
    **{a + name: getattr(math, f"a{name}") for name in ("sin", "cos", "tan") for a in ("a", "arc")},
    "ln": math.log,
}


def evaluate(text: str, variables: Mapping[str, float]) -> tuple[float, ...]:
    """The values of a list of expressions with commas between them."""
    try:
        if _LITERAL.fullmatch(text[:100]) and len(text) <= 100:
            values: tuple[float, ...] = (float(text),)
        else:
            values = tuple(_value(node, variables) for node in _parsed(text))
    except InputError:
        raise
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError(f"expected arithmetic on angles; got {shown(text)}") from None
    except (ArithmeticError, ValueError):
        values = (math.nan,)
    # Far below the largest float, so that sums of angles stay finite.
    if not all(abs(value) < 1e100 for value in values):
        raise InputError(f"{shown(text)} has no finite real value")
    return values


def _respelled(token: re.Match[str]) -> str:
    number, name, sign, _ = token.groups()
    if number:
        return repr(min(float(number), 1e308))
    if name:
        # In hexadecimal, a name such as `lambda` is no keyword of Python.
        return f"_{name.encode().hex()}"
    if sign:
        return sign.replace("^", "**")
    raise SyntaxError


@lru_cache(maxsize=2**12)
def _parsed(text: str) -> list[ast.expr]:
    if len(text) > _MAX_LENGTH:
        raise SyntaxError
    source = " ".join(map(_respelled, _TOKEN.finditer(text)))
    if re.search(r"[\d)] \(", re.sub(r"_\w+", "_", source)):
        raise SyntaxError
    tree = ast.parse(f"[{source}]", mode="eval").body
    assert isinstance(tree, ast.List)
    return tree.elts


def _name(node: ast.Name) -> str:
    return bytes.fromhex(node.id[1:]).decode()


def _value(node: Any, variables: Mapping[str, float]) -> float:
    match node:
        case ast.Constant(float(number)):
            return number
        case ast.Name():
            name = _name(node)
            if (value := variables.get(name, _CONSTANTS.get(name.lower()))) is not None:
                return value
            raise InputError(f"no parameter {shown(name)} is declared")
        case ast.UnaryOp(sign, operand):
            return _OPERATORS[type(sign)](_value(operand, variables))
        case ast.BinOp(left, sign, right):
            return _OPERATORS[type(sign)](_value(left, variables), _value(right, variables))
        case ast.Call(ast.Name() as called, [argument], []) if _name(called).lower() in _FUNCTIONS:
            return _FUNCTIONS[_name(called).lower()](_value(argument, variables))
    raise SyntaxError
