"""Fibers computed classically. Nothing here uses the IR or the decoders."""

from revcomp.reference.code import in_shell, shell_size, syndrome_of
from revcomp.reference.decoding import choose_method, fiber
from revcomp.reference.enumeration import FiberTable, fiber_table
from revcomp.reference.planting import Planted, most_planted, planted, random_error

__all__ = [
    "FiberTable",
    "Planted",
    "choose_method",
    "fiber",
    "fiber_table",
    "in_shell",
    "most_planted",
    "planted",
    "random_error",
    "shell_size",
    "syndrome_of",
]
