"""Proofs about gates: run them on formulas, then ask a SAT solver."""

from revcomp.proving.formulas import FALSE, TRUE, Formulas
from revcomp.proving.solving import Outcome, satisfy

__all__ = ["FALSE", "TRUE", "Formulas", "Outcome", "satisfy"]
