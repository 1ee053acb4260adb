"""Run the gates of a netlist on basis states."""

from revcomp.simulation.decoder import CircuitError, check_syndrome, run_decoder
from revcomp.simulation.simulator import Faults, Simulator
from revcomp.simulation.states import Outcome, simulate

__all__ = [
    "CircuitError",
    "Faults",
    "Outcome",
    "Simulator",
    "check_syndrome",
    "run_decoder",
    "simulate",
]
