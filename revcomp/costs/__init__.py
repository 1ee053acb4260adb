"""Gate and qubit counts, taken from the netlist itself."""

from revcomp.costs.counts import gate_counts
from revcomp.costs.plot import plot_costs
from revcomp.costs.rows import Cost, cost
from revcomp.costs.sweep import Sweep, sweep_costs
from revcomp.costs.tree import plot_tree

__all__ = ["Cost", "Sweep", "cost", "gate_counts", "plot_costs", "plot_tree", "sweep_costs"]
