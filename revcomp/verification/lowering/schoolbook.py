"""Schoolbook arithmetic on formulas: what a SAT solver compares a module's gates with.

A word is a list of literals, lowest bit first. Nothing here shares code with the gates.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import zip_longest

from revcomp.proving import FALSE, TRUE, Formulas

Word = list[int]


def constant(number: int) -> Word:
    return [TRUE if number >> place & 1 else FALSE for place in range(number.bit_length())]


def sized(word: Word, width: int) -> Word:
    return (word + [FALSE] * width)[:width]


def bitwise(combine: Callable[[int, int], int], x: Word, y: Word) -> Word:
    return [combine(*pair) for pair in zip_longest(x, y, fillvalue=FALSE)]


def choose(f: Formulas, condition: int, if_set: Word, if_clear: Word) -> Word:
    return bitwise(lambda a, b: f.xor(b, f.and_(condition, f.xor(a, b))), if_set, if_clear)


def add(f: Formulas, x: Word, y: Word, carry: int = FALSE) -> Word:
    """The whole sum, one bit longer than the longer word."""
    total = []
    for a, b in zip_longest(x, y, fillvalue=FALSE):
        differ = f.xor(a, b)
        total.append(f.xor(differ, carry))
        (carry,) = choose(f, differ, [carry], [b])
    return [*total, carry]


def subtract(f: Formulas, x: Word, y: Word) -> tuple[Word, int]:
    """The difference, wrapped to the longer word, and whether x < y."""
    *complement, borrow = add(f, [bit ^ 1 for bit in sized(x, max(len(x), len(y)))], y)
    return [bit ^ 1 for bit in complement], borrow


def less(f: Formulas, x: Word, y: Word) -> int:
    return subtract(f, x, y)[1]


def reduce_once(f: Formulas, p: int, x: Word) -> tuple[Word, int]:
    """The residue of a number below 2p, and whether it was below p."""
    difference, below = subtract(f, x, constant(p))
    return sized(choose(f, below, x, difference), (p - 1).bit_length()), below


def add_mod(f: Formulas, p: int, x: Word, y: Word) -> Word:
    """The sum mod p, or the whole sum if p is 0."""
    return reduce_once(f, p, add(f, x, y))[0] if p else add(f, x, y)


def subtract_mod(f: Formulas, p: int, x: Word, y: Word) -> Word:
    """The difference mod p, or wrapped to the longer word if p is 0."""
    difference, negative = subtract(f, x, y)
    return add(f, difference, choose(f, negative, constant(p), []))[: len(difference)]


def _rows(words: Sequence[Word]) -> tuple[Word, Word]:
    """Two rows as two numbers, in which the first element is the most significant."""
    left: Word = []
    right: Word = []
    for x, y in reversed(list(zip(words, words[len(words) // 2 :], strict=False))):
        left += sized(x, max(len(x), len(y)))
        right += sized(y, max(len(x), len(y)))
    return left, right


def _residue(f: Formulas, p: int, x: Sequence[Word]) -> list[Word]:
    value, below = reduce_once(f, p, x[0])
    return [value, [below]]


# The results of IR operations from their operands, given the p of the first result's type.
FORMULAS: dict[str, Callable[[Formulas, int, Sequence[Word]], list[Word]]] = {
    "add": lambda f, p, x: [add_mod(f, p, x[0], x[1])],
    "sub": lambda f, p, x: [subtract_mod(f, p, x[0], x[1])],
    "xor": lambda f, p, x: [bitwise(f.xor, x[0], x[1])],
    "and": lambda f, p, x: [bitwise(f.and_, x[0], x[1])],
    "equal": lambda f, p, x: [[f.any(bitwise(f.xor, *_rows(x))) ^ 1]],
    "less": lambda f, p, x: [[less(f, *_rows(x))]],
    "any": lambda f, p, x: [[f.any(bit for word in x for bit in word)]],
    "select": lambda f, p, x: [choose(f, x[0][0], x[1], x[2])],
    "cswap": lambda f, p, x: [choose(f, x[0][0], x[2], x[1]), choose(f, x[0][0], x[1], x[2])],
    "split": lambda f, p, x: [[bit] for bit in x[0]],
    "join": lambda f, p, x: [[word[0] for word in x]],
    "integer": lambda f, p, x: [x[0]],
    "residue": _residue,
}
