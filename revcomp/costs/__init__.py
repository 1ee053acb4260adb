"""Gate and qubit counts, taken from the netlist itself."""

from revcomp.costs.rows import Cost, cost

__all__ = ["Cost", "cost"]
