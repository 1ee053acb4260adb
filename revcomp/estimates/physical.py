"""Physical qubits and run time, from Qualtran's model of Gidney and Fowler (arXiv 1812.01238)."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass, replace

from revcomp.errors import InputError, require_extra
from revcomp.estimates.rows import Estimate

# The model's threshold: at this error rate a larger distance no longer helps.
_THRESHOLD = 0.01
_MAX_DISTANCE, _MAX_FIRST_LEVEL = 59, 33


@dataclass(frozen=True)
class Hardware:
    """A surface-code machine. `error_budget` is the chance of any fault during one sample."""

    physical_error: float = 1e-3
    cycle_us: float = 1.0
    error_budget: float = 0.01

    def __post_init__(self) -> None:
        limits = {"physical_error": _THRESHOLD, "cycle_us": 10**9, "error_budget": 1}
        for name, limit in limits.items():
            if not 0 < (value := getattr(self, name)) < limit:
                flag = name.replace("_", "-")
                raise InputError(f"--{flag} must lie strictly between 0 and {limit:g}; got {value}")

    def assumptions(self) -> str:
        return (
            "physical costs are from Qualtran's model of Gidney and Fowler, with one CCZ factory "
            f"and half as many tiles again for routing: physical error {self.physical_error:g}, "
            f"a cycle of {self.cycle_us:g} us, and a fault in at most {self.error_budget:g} of "
            "samples; Clifford gates and classical control take no time"
        )


def check_installed() -> None:
    require_extra("--physical", "Qualtran", "qualtran", "qualtran")


def on_hardware(row: Estimate, hardware: Hardware) -> Estimate:
    """The row on the code distances that take the fewest qubit-hours within the error budget."""
    from qualtran.resource_counting import GateCounts
    from qualtran.surface_code import gidney_fowler_model as model

    if row.t_per_sample is None:
        raise InputError("--physical needs every rotation priced; use --gates gradient")
    gates = GateCounts(toffoli=math.ceil(row.toffoli_per_sample), t=math.ceil(row.t_per_sample))
    try:
        found, factory, data = model.get_ccz2t_costs_from_grid_search(
            n_logical_gates=gates,
            n_algo_qubits=row.qubits,
            phys_err=hardware.physical_error,
            error_budget=hardware.error_budget,
            cycle_time_us=hardware.cycle_us,
            factory_iter=model.iter_ccz2t_factories(
                l1_stop=_MAX_FIRST_LEVEL + 1, l2_stop=_MAX_DISTANCE + 1
            ),
            data_block_iter=tuple(model.iter_simple_data_blocks(3, _MAX_DISTANCE + 1)),
        )
    except ValueError:
        raise InputError(
            f"no factory and code distance up to {_MAX_DISTANCE} meet --error-budget "
            f"{hardware.error_budget:g} at --physical-error {hardware.physical_error:g}"
        ) from None
    code = {
        "distance": data.data_d,
        "factory_distance_1": factory.distillation_l1_d,
        "factory_distance_2": factory.distillation_l2_d,
        "failure_probability": float(found.failure_prob),
    }
    return replace(
        row,
        physical_qubits=int(found.footprint),
        seconds=float(found.duration_hr) * 3600,
        surface_code=asdict(hardware) | code,
        notes=[*row.notes, hardware.assumptions()],
    )
