"""Hierarchical circuits of quantum gates, which may call classical modules."""

from revcomp.quantum.block import Block, Call, Gates
from revcomp.quantum.gates import Gate
from revcomp.quantum.netlist import QuantumNetlist
from revcomp.quantum.sketch import Sketch

__all__ = ["Block", "Call", "Gate", "Gates", "QuantumNetlist", "Sketch"]
