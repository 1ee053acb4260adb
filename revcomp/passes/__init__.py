"""Rewrites of finished gates that keep their meaning."""

from revcomp.passes.simplification import PASSES, simplify

__all__ = ["PASSES", "simplify"]
