"""Decide whether two circuits compute the same function: a proof, a counterexample, or neither."""

from revcomp.equivalence.decision import check_equivalence
from revcomp.equivalence.result import Difference, Equivalence

__all__ = ["Difference", "Equivalence", "check_equivalence"]
