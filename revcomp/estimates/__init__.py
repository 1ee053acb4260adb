"""What one sample costs, and what it buys."""

from revcomp.estimates.physical import Hardware
from revcomp.estimates.plot import plot_estimates
from revcomp.estimates.rows import Estimate
from revcomp.estimates.sweep import Estimates, estimate

__all__ = ["Estimate", "Estimates", "Hardware", "estimate", "plot_estimates"]
