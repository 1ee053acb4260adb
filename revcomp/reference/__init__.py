"""Fibers computed classically, from their definition. Nothing here uses the IR or the decoders."""

from revcomp.reference.code import in_shell, shell_size, syndrome_of
from revcomp.reference.enumeration import FiberTable, fiber_table
from revcomp.reference.planting import Planted, planted, random_error
from revcomp.reference.solving import fiber

__all__ = [
    "FiberTable",
    "Planted",
    "fiber",
    "fiber_table",
    "in_shell",
    "planted",
    "random_error",
    "shell_size",
    "syndrome_of",
]
