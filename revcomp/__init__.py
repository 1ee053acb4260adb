"""A compiler for reversible circuits.

Each name below is imported on first use, so that `import revcomp` loads no heavy library.
These names and those of `revcomp.ir` are stable; docs/api.md lists the few others that are.
"""

import importlib
import os
from typing import TYPE_CHECKING

# In a checkout `ir/` and `decoders/` lie beside this package; an installed copy holds them.
if not os.path.isdir(os.path.join(__path__[0], "ir")):
    __path__.append(os.path.dirname(__path__[0]))

_EXPORTS = {
    "circuits": ["compile_circuit"],
    "circuits.user_code": ["load_program"],
    "compiler": ["lower"],
    "costs": ["Cost", "Sweep", "cost", "plot_costs", "plot_tree", "sweep_costs"],
    "decoders": ["Candidate", "Code"],
    "equivalence": ["Equivalence", "check_equivalence"],
    "errors": ["InputError", "InputWarning", "TooLargeError"],
    "estimates": ["Estimate", "Estimates", "Hardware", "estimate", "plot_estimates"],
    "formats": [
        "checksum",
        "convert",
        "load",
        "save",
        "to_bloq",
        "to_pyzx",
        "to_qiskit",
        "to_qiskit_gate",
    ],
    "netlist": ["Netlist"],
    "opi.bounds": ["Asymptotics", "asymptotics"],
    "opi.bounds_plot": ["plot_bounds"],
    "opi.instances": ["Instance", "load_instance", "random_instance", "save_instance"],
    "params": ["Params"],
    "passes.t_reduction": ["reduce_t"],
    "quantum": ["QuantumNetlist"],
    "reference": ["fiber"],
    "sampler": [
        "Sampler",
        "SamplerCost",
        "Samples",
        "build_sampler",
        "compile_oracle",
        "sample",
        "sampler_cost",
    ],
    "simulation": ["CircuitError", "Outcome", "run_decoder", "simulate"],
    "verification": ["Verification", "verify"],
    "verification.lowering.against_interpreter": ["verify_program"],
}

if TYPE_CHECKING:
    from revcomp.circuits import compile_circuit as compile_circuit
    from revcomp.circuits.user_code import load_program as load_program
    from revcomp.compiler import lower as lower
    from revcomp.costs import Cost as Cost
    from revcomp.costs import Sweep as Sweep
    from revcomp.costs import cost as cost
    from revcomp.costs import plot_costs as plot_costs
    from revcomp.costs import plot_tree as plot_tree
    from revcomp.costs import sweep_costs as sweep_costs
    from revcomp.decoders import Candidate as Candidate
    from revcomp.decoders import Code as Code
    from revcomp.equivalence import Equivalence as Equivalence
    from revcomp.equivalence import check_equivalence as check_equivalence
    from revcomp.errors import InputError as InputError
    from revcomp.errors import InputWarning as InputWarning
    from revcomp.errors import TooLargeError as TooLargeError
    from revcomp.estimates import Estimate as Estimate
    from revcomp.estimates import Estimates as Estimates
    from revcomp.estimates import Hardware as Hardware
    from revcomp.estimates import estimate as estimate
    from revcomp.estimates import plot_estimates as plot_estimates
    from revcomp.formats import checksum as checksum
    from revcomp.formats import convert as convert
    from revcomp.formats import load as load
    from revcomp.formats import save as save
    from revcomp.formats import to_bloq as to_bloq
    from revcomp.formats import to_pyzx as to_pyzx
    from revcomp.formats import to_qiskit as to_qiskit
    from revcomp.formats import to_qiskit_gate as to_qiskit_gate
    from revcomp.netlist import Netlist as Netlist
    from revcomp.opi.bounds import Asymptotics as Asymptotics
    from revcomp.opi.bounds import asymptotics as asymptotics
    from revcomp.opi.bounds_plot import plot_bounds as plot_bounds
    from revcomp.opi.instances import Instance as Instance
    from revcomp.opi.instances import load_instance as load_instance
    from revcomp.opi.instances import random_instance as random_instance
    from revcomp.opi.instances import save_instance as save_instance
    from revcomp.params import Params as Params
    from revcomp.passes.t_reduction import reduce_t as reduce_t
    from revcomp.quantum import QuantumNetlist as QuantumNetlist
    from revcomp.reference import fiber as fiber
    from revcomp.sampler import Sampler as Sampler
    from revcomp.sampler import SamplerCost as SamplerCost
    from revcomp.sampler import Samples as Samples
    from revcomp.sampler import build_sampler as build_sampler
    from revcomp.sampler import compile_oracle as compile_oracle
    from revcomp.sampler import sample as sample
    from revcomp.sampler import sampler_cost as sampler_cost
    from revcomp.simulation import CircuitError as CircuitError
    from revcomp.simulation import Outcome as Outcome
    from revcomp.simulation import run_decoder as run_decoder
    from revcomp.simulation import simulate as simulate
    from revcomp.verification import Verification as Verification
    from revcomp.verification import verify as verify
    from revcomp.verification.lowering.against_interpreter import verify_program as verify_program
else:
    __all__ = sorted(name for names in _EXPORTS.values() for name in names)

    def __getattr__(name: str) -> object:
        for module, names in _EXPORTS.items():
            if name in names:
                return getattr(importlib.import_module(f"revcomp.{module}"), name)
        raise AttributeError(f"module 'revcomp' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
