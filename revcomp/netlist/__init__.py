"""Hierarchical netlists of X, CNOT and Toffoli gates."""

from revcomp.netlist.builder import Builder
from revcomp.netlist.module import Counts, Kind, Module
from revcomp.netlist.netlist import ANCILLAS, Netlist

__all__ = ["ANCILLAS", "Builder", "Counts", "Kind", "Module", "Netlist"]
