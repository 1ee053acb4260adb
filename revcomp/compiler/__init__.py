"""From an IR program to a netlist. Nothing here knows of codes."""

from revcomp.compiler.lowering import lower

__all__ = ["lower"]
