"""The sampler's stages from tables, and adders into one phase-gradient register."""

from revcomp.sampler.gradient.kit import GradientKit

__all__ = ["GradientKit"]
