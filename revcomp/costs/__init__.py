"""Gate and qubit counts, taken from the netlist itself."""

from revcomp.costs.counts import gate_counts
from revcomp.costs.rows import Cost, cost

__all__ = ["Cost", "cost", "gate_counts"]
