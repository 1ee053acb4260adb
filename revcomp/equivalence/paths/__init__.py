"""Decide Toffoli circuits and their Clifford+T forms, by sums over paths."""

from revcomp.equivalence.paths.method import compare_paths

__all__ = ["compare_paths"]
