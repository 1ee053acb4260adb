"""The constant expressions of OpenQASM. Python parses them; nothing is passed to `eval`.

In version 2 every number is real and ^ is a power. In version 3 integers divide as in C, and ^
is XOR. The operators of version 3 have the precedence of Python's.
"""

from __future__ import annotations

import ast
import math
import operator
import re
import struct
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

from revcomp.errors import InputError
from revcomp.formats.openqasm.syntax import shown

Variables = Mapping[str, float]

# A type that `Scope.typed` knows, with its number of bits.
TYPE = r"(?P<type>u?int|float)\b\s*(?:\[(?P<bits>[^\[\]]*)\]\s*)?"

_MAX_LENGTH = 10**4
# Far below the largest float, so that sums of angles stay finite.
_LARGEST = 1e100
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_NUMBER = rf"(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][-+]?[0-9]+)?"
_REAL = re.compile(r"\s*-?[0-9]+\.[0-9]*(?:[eE][-+]?[0-9]+)?\s*")
_TOKEN = re.compile(rf"(0[xXbBo]\w+)|({_NUMBER})|(\w+)|(\*\*|<<|>>|[-+*/%^&|(),])|(\S)")
_CONSTANTS = {
    **dict.fromkeys(("pi", "π"), math.pi),
    **dict.fromkeys(("tau", "τ"), math.tau),
    **dict.fromkeys(("euler", "ℇ".lower()), math.e),
}


def _power(base: float, exponent: float) -> float:
    real = math.pow(base, exponent)
    whole = isinstance(base, int) and isinstance(exponent, int) and exponent >= 0
    return base**exponent if whole else real


def _remainder(left: float, right: float) -> float:
    return abs(left) % abs(right) * (-1 if left < 0 else 1)


_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Mod: _remainder,
    ast.Pow: _power,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_BITWISE: dict[type, Callable[..., float]] = {
    ast.BitXor: operator.xor,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.LShift: lambda number, places: number * _power(2, places),
    ast.RShift: operator.rshift,
}
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "exp", "log", "sqrt")},
    **{a + name: getattr(math, f"a{name}") for name in ("sin", "cos", "tan") for a in ("a", "arc")},
    "ln": math.log,
    "floor": lambda number: float(math.floor(number)),
    "ceiling": lambda number: float(math.ceil(number)),
    "float": float,
    "int": int,
}


class Scope:
    """What expressions mean in one file.

    `notes` has the readings that other tools may not share: for a verdict's phrase, the `line`
    of its first use and a sentence for the user. `variables` are those of the running loops.
    """

    def __init__(self) -> None:
        self.version = self.line = 0
        self.variables: Variables = {}
        self.notes: dict[str, tuple[int, str]] = {}
        self._constants: dict[str, float] = {}

    def note(self, phrase: str, sentence: str) -> None:
        self.notes.setdefault(phrase, (self.line, sentence))

    def define(self, name: str, value: float) -> None:
        if name in self._constants or name in _CONSTANTS:
            raise InputError(f"constant {shown(name)} is declared twice")
        self._constants[name] = value

    def evaluate(self, text: str, variables: Variables) -> tuple[float, ...]:
        """The values of a list of expressions with commas between them."""
        try:
            if len(text) <= 100 and _REAL.fullmatch(text):
                values: tuple[float, ...] = (float(text),)
            else:
                nodes = _parsed(text, self.version)
                values = tuple(self._value(node, variables) for node in nodes)
        except InputError:
            raise
        except (SyntaxError, RecursionError, MemoryError):
            raise InputError(f"expected arithmetic on numbers; got {shown(text)}") from None
        except (ArithmeticError, ValueError):
            values = (math.nan,)
        if not all(abs(value) < _LARGEST for value in values):
            raise InputError(f"{shown(text)} has no finite real value")
        return values

    def number(self, text: str, variables: Variables) -> float:
        if len(values := self.evaluate(text, variables)) != 1:
            raise InputError(f"expected one number; got {shown(text)}")
        return values[0]

    def integer(self, text: str, variables: Variables) -> int:
        if not isinstance(value := self.number(text, variables), int):
            raise InputError(f"expected an integer; got {shown(text)}")
        return value

    def typed(self, value: float, kind: str, bits: str | None) -> float:
        """The value as an int, uint or float of so many bits. One that overflows is refused."""
        kind = kind.lower()
        size = 64 if bits is None else self.integer(bits, self.variables)
        if kind == "float" and size == 64:
            return float(value)
        if kind == "float" and size == 32 and abs(value) < 2**127:
            return float(struct.unpack("f", struct.pack("f", value))[0])
        if kind != "float" and value == (whole := int(value)):
            needed = (~whole if whole < 0 else whole).bit_length() + (kind == "int")
            if needed <= size and (kind == "int" or whole >= 0):
                return whole
        raise InputError(f"{value:.17g} is not read as a value of {kind}[{size}]")

    def _value(self, node: Any, variables: Variables) -> float:
        match node:
            case ast.Constant(float(number) | int(number)):
                return number
            case ast.Name():
                name = _name(node)
                known = self._constants.get(name, _CONSTANTS.get(name.lower()))
                if (value := variables.get(name, known)) is None:
                    raise InputError(f"no parameter or constant {shown(name)} is declared")
                return value
            case ast.UnaryOp(sign, operand):
                return _OPERATORS[type(sign)](self._value(operand, variables))
            case ast.BinOp(left, sign, right):
                sides = self._value(left, variables), self._value(right, variables)
                return self._binary(type(sign), *sides)
            case ast.Call(ast.Name() as called, [argument], []):
                if function := _FUNCTIONS.get(_name(called).lower()):
                    return function(self._value(argument, variables))
        raise SyntaxError

    def _binary(self, sign: type, left: float, right: float) -> float:
        if sign not in _OPERATORS and sign not in _BITWISE:
            raise SyntaxError
        if not (isinstance(left, int) and isinstance(right, int)):
            if sign in _BITWISE:
                raise InputError("^, &, |, << and >> take integers of OpenQASM 3; a power is **")
            return _OPERATORS[sign](left, right)
        if max(abs(left), abs(right)) > _LARGEST:
            raise OverflowError
        if sign is ast.BitXor:
            self.note(
                "OpenQASM 3's ^ as XOR",
                f"in OpenQASM 3, ^ is XOR, so {left}^{right} is {left ^ right}; a power is **",
            )
        if sign is not ast.Div:
            return (_OPERATORS.get(sign) or _BITWISE[sign])(left, right)
        quotient = (left - _remainder(left, right)) // right
        if left % right:
            self.note(
                "OpenQASM 3's integer division",
                f"OpenQASM 3 divides integers as integers, so {left}/{right} is {quotient}; "
                f"write {left}.0/{right} for the fraction",
            )
        return quotient


def _respelled(token: re.Match[str], version: int) -> str:
    based, number, name, sign, _ = token.groups()
    if based and version == 3:
        return hex(int(based, 0))
    if number:
        whole = version == 3 and number.replace("_", "").isdigit()
        return repr(int(number) if whole else min(float(number), 1e308))
    if name:
        # In hexadecimal, a name such as `lambda` is no keyword of Python.
        return f"_{name.encode().hex()}"
    if sign:
        return "**" if sign == "^" and version == 2 else sign
    raise SyntaxError


@lru_cache(maxsize=2**12)
def _parsed(text: str, version: int) -> list[ast.expr]:
    if len(text) > _MAX_LENGTH:
        raise SyntaxError
    source = " ".join(_respelled(token, version) for token in _TOKEN.finditer(text))
    if re.search(r"[\w)] \(", re.sub(r"\b_\w+", "#", source)):
        raise SyntaxError
    tree = ast.parse(f"[{source}]", mode="eval").body
    assert isinstance(tree, ast.List)
    return tree.elts


def _name(node: ast.Name) -> str:
    return bytes.fromhex(node.id[1:]).decode()
