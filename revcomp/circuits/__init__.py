"""From a code's parameters, or a user's own file, to a netlist: the decoders meet the compiler."""

from revcomp.circuits.compilation import compile_circuit

__all__ = ["compile_circuit"]
