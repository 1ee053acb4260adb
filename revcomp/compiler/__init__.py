"""From parameters or an IR program to a netlist."""

from revcomp.compiler.circuits import compile_circuit
from revcomp.compiler.lowering import lower

__all__ = ["compile_circuit", "lower"]
