"""Proofs about gates: run them on formulas, then ask a SAT solver."""

from revcomp.proving.formulas import FALSE, TRUE, Formulas, Patterns
from revcomp.proving.solving import Outcome, satisfy, satisfy_by_lemmas

__all__ = ["FALSE", "TRUE", "Formulas", "Outcome", "Patterns", "satisfy", "satisfy_by_lemmas"]
