"""The fixed-step language: Python functions on values, traced once, with no branch on data."""

from revcomp.ir.algebra import dot, element, linear, parity, rescale, residue, total
from revcomp.ir.arrays import concatenate, shift, stack, zeros
from revcomp.ir.choice import cswap, equal, less, lookup, select, take
from revcomp.ir.convolution import convolve
from revcomp.ir.errors import IRError
from revcomp.ir.evaluation import evaluate, point_groups
from revcomp.ir.functions import function
from revcomp.ir.loops import fold, repeat, while_loop
from revcomp.ir.programs import Program, program, trace, update
from revcomp.ir.sorting import sort
from revcomp.ir.types import Array, Bit, Classical, F, Field, Scalar, Sign, UInt, counter
from revcomp.ir.value import Value, constant, from_bits

__all__ = [
    "Array",
    "Bit",
    "Classical",
    "F",
    "Field",
    "IRError",
    "Program",
    "Scalar",
    "Sign",
    "UInt",
    "Value",
    "concatenate",
    "constant",
    "convolve",
    "counter",
    "cswap",
    "dot",
    "element",
    "equal",
    "evaluate",
    "fold",
    "from_bits",
    "function",
    "less",
    "linear",
    "lookup",
    "parity",
    "point_groups",
    "program",
    "repeat",
    "rescale",
    "residue",
    "select",
    "shift",
    "sort",
    "stack",
    "take",
    "total",
    "trace",
    "update",
    "while_loop",
    "zeros",
]
