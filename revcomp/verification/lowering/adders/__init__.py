"""Proofs about plain gates that add numbers."""

from revcomp.verification.lowering.adders.gates import Gates

__all__ = ["Gates"]
