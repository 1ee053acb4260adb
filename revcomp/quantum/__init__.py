"""Hierarchical circuits of quantum gates, which may call classical modules."""

from revcomp.quantum.block import Block, Call, Gates, QuantumNetlist, Sketch
from revcomp.quantum.gates import Gate

__all__ = ["Block", "Call", "Gate", "Gates", "QuantumNetlist", "Sketch"]
