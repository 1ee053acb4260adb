"""Put the stages of the paper's algorithm together."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from revcomp.circuits import compile_circuit
from revcomp.compiler.goals import DEFAULT_OPTIMIZE, Goal, OverBudgetError
from revcomp.decoders import Decoder
from revcomp.errors import InputError, TooLargeError
from revcomp.netlist import ANCILLAS, Netlist
from revcomp.opi import scores
from revcomp.opi.instances import Instance
from revcomp.params import Padding, Params, check_choice, default_sigma
from revcomp.quantum import Block, QuantumNetlist, Sketch, clifford_t
from revcomp.sampler import fourier, local, supplied_parts
from revcomp.sampler.gradient import GradientKit
from revcomp.sampler.kit import Kit, RotationKit
from revcomp.sampler.layouts import FINAL_STAGE, PARTS, Layout
from revcomp.sampler.oracle import compile_oracle
from revcomp.sampler.precision import DEFAULT_ETA, Budget, check_probability

if TYPE_CHECKING:
    from revcomp.sampler.supplied_parts import Supplied

_EXACT_BELOW = 64
# Synthesis takes some 20 ms for each distinct angle.
_AUTO_ANGLES, _MAX_ANGLES = 3_000, 50_000


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Sampler(QuantumNetlist):
    """The sampler's circuit. Each of its `stages` is a block on the first of its wires.

    `norm_ratio` is Z_I/Z_0, or None where that sum is too large. `exact` says that no gate is
    an approximation beyond double precision. `shared` are the wires of the phase gradient.
    `indexer` is the circuit in that stage, as `verify` takes it.
    """

    instance: Instance
    params: Params
    weights: scores.Reals
    stages: Mapping[str, Block]
    norm_ratio: float | None
    budget: Budget
    exact: bool
    shared: range = range(0)
    indexer: Netlist | QuantumNetlist | None = None

    def _facts(self) -> dict[str, object]:
        own = {"params": repr(self.params), "ideal_success": self.ideal_success}
        return own | super()._facts()

    @property
    def ideal_success(self) -> float:
        """Z_I / (L Z_0), with Z_I/Z_0 taken as 1 where it is unknown."""
        return (self.norm_ratio or 1.0) / self.params.slots

    @cached_property
    def expected_score(self) -> float:
        """That of P_u, or where that is too large a sum, the mean that leaves out collisions."""
        instance, ell = self.instance, self.params.ell
        if scores.score_is_exact(instance.n, ell) or not scores.is_computable(instance, ell):
            return scores.expected_score(instance, self.weights)
        ideal = scores.target(instance, self.weights)
        return float(ideal.probabilities @ ideal.satisfied) / instance.m

    def attempts(self, beta: float) -> int:
        """Attempts that all fail with probability at most beta."""
        if self.params.slots > 1:
            return self.budget.attempts(beta, approximate=not self.exact)
        # With one slot only `hit` can fail, and only by the error of approximate gates.
        if self.exact or "hit" not in self.registers:
            return 1
        return math.ceil(math.log(beta) / math.log(self.budget.epsilon**2))


def _joined(stages: Mapping[str, Block]) -> Block:
    sketch = Sketch("sampler", 0)
    for block in stages.values():
        sketch.call(block, ())
    return sketch.finish()


def _wants_clifford_t(gates: str, eta: float | None, stages: Mapping[str, Block]) -> bool:
    if gates in ("rotations", "gradient") or (gates == "auto" and eta is None):
        return False
    angles = clifford_t.distinct_angles(_joined(stages))
    if gates == "clifford+t" and angles > _MAX_ANGLES:
        raise TooLargeError(
            f"Clifford+T needs {angles:,} distinct rotations synthesised; the limit is "
            f"{_MAX_ANGLES:,}; use --gates rotations"
        )
    return gates == "clifford+t" or angles <= _AUTO_ANGLES


def _rotation_kit(
    instance: Instance, budget: Budget, route: str, oracle: Supplied | None, exact_qft: bool
) -> Kit:
    def transform(error: float) -> Block:
        if instance.modulus is not None:
            return fourier.binary_qft(instance.field)
        p = instance.p
        return fourier.exact_qft(p) if exact_qft else fourier.approximate_qft(p, error)

    if route == "direct":
        states = local.direct_states(instance)
    else:
        queried = (
            compile_oracle(instance)
            if oracle is None
            else supplied_parts.checked_oracle(oracle, instance)
        )
        qft = transform(budget.epsilon / 2 / instance.m)
        states = local.oracle_states(instance, queried.top, qft)
    return RotationKit(states, transform(budget.final / 2 / instance.n))


def build_sampler(
    instance: Instance,
    *,
    ell: int | Literal["johnson"] | None = None,
    sigma: int | None = None,
    padding: Padding = "paper",
    weights: str = "paper",
    route: str = "auto",
    qft: str = "auto",
    gates: str = "auto",
    eta: float | None = None,
    indexer: Supplied | None = None,
    oracle: Supplied | None = None,
    decoder: str | Decoder = "auto",
    roots: str = "auto",
    optimize: str = DEFAULT_OPTIMIZE,
    max_qubits: int | None = None,
    layout: str = "paper",
) -> Sampler:
    """The circuit of one attempt at sampling P_u. The arguments are the command line's flags.

    `indexer` and `oracle` may be netlists or Qiskit circuits that have the right registers.
    `max_qubits` is the budget of the whole circuit.
    """
    goal = Goal.of(optimize, max_qubits)
    check_choice("--layout", layout, tuple(PARTS))
    check_choice("--route", route, ("auto", "direct", "oracle"))
    check_choice("--qft", qft, ("auto", "exact", "approximate"))
    check_choice("--gates", gates, ("auto", "rotations", "clifford+t", "gradient"))
    check_probability("--eta", eta)
    if route == "direct" and oracle is not None:
        raise InputError("--route direct reads the sets and takes no oracle; use --route oracle")
    route = "oracle" if route == "oracle" or oracle is not None else "direct"
    binary = instance.modulus is not None
    if binary and qft == "approximate":
        raise InputError(
            "--qft approximate is for prime fields; use --qft exact, which over a binary field "
            "is only Hadamards and CNOTs"
        )
    gradient = gates == "gradient"
    if gradient and route == "oracle":
        raise InputError("--gates gradient reads the sets and takes no oracle; use --route direct")
    if gradient and qft == "exact" and not binary:
        raise InputError(
            "--gates gradient rounds the angles of a prime field's QFT; leave out --qft exact"
        )
    small = instance.p < _EXACT_BELOW and not gradient
    exact_qft = binary or qft == "exact" or (qft == "auto" and small)

    default = default_sigma(weights)
    shell = default if sigma is None else sigma
    params = Params(
        field=instance.field,
        m=instance.m,
        n=instance.n,
        points=instance.points,
        ell=ell,
        sigma=shell,
        padding=padding,
    )
    amplitudes = scores.shell_weights(instance, params.shell, weights)
    ratio = scores.norm_ratio(instance, amplitudes)
    budget = Budget(eta or DEFAULT_ETA, min(ratio or 1.0, 0.5) / params.slots)
    # Approximate QFTs take half of each allowance, and leave the other half to rotations.
    share = 1.0 if exact_qft else 0.5
    kit: Kit = (
        GradientKit(instance, params, budget)
        if gradient
        else _rotation_kit(instance, budget, route, oracle, exact_qft)
    )

    laid = Layout(layout, params, amplitudes, kit)
    index: Netlist | QuantumNetlist
    if indexer is None:
        # Only the shared wires lie beside the indexer. Every other stage borrows its ancillas.
        left = goal.max_qubits and max(1, goal.max_qubits - kit.shared)
        try:
            index = compile_circuit(
                params,
                part=PARTS[layout],
                decoder=decoder,
                roots=roots,
                optimize=optimize,
                max_qubits=left,
            )
        except OverBudgetError as error:
            fewest = max(error.fewest + kit.shared, laid.qubits(laid.others))
            raise OverBudgetError(goal.max_qubits or 0, fewest) from None
    elif layout == "paper":
        index = supplied_parts.checked_indexer(indexer, params)
    else:
        index = supplied_parts.checked_streamed_indexer(indexer, params)
    stages = laid.stages(index.top)
    if goal.max_qubits is not None and laid.qubits(stages) > goal.max_qubits:
        raise OverBudgetError(goal.max_qubits, laid.qubits(stages))

    discrete = _wants_clifford_t(gates, eta, stages)
    if discrete:
        blocks, cut = list(stages.values()), list(stages).index(FINAL_STAGE)
        early = clifford_t.synthesised(blocks[:cut], share * budget.epsilon)
        late = clifford_t.synthesised(blocks[cut:], share * budget.final)
        stages = dict(zip(stages, early + late, strict=True))
    top, registers, counted = _joined(stages), laid.registers, None
    if isinstance(index, Netlist) and index.kinds:
        counted = _joined(stages | {"indexer": laid.stages(index.counted)["indexer"]})
    metadata = {
        "part": "sampler",
        "params": params.to_dict(),
        "decoder": index.metadata.get("decoder", "supplied"),
        "layout": layout,
        "weights": weights,
        "route": route,
        "qft": "exact" if exact_qft else "approximate",
        "gates": "clifford+t" if discrete else "gradient" if gradient else "rotations",
    }
    metadata |= {key: index.metadata[key] for key in ("form", "style") if key in index.metadata}
    if goal.max_qubits is not None:
        metadata |= goal.metadata
    return Sampler(
        top,
        registers | {ANCILLAS: top.width - sum(registers.values())},
        metadata,
        measured=tuple(name for name in registers if layout == "paper" or name in ("syn", "idx")),
        kinds=index.kinds if counted else {},
        counted=counted,
        shared=laid.shared,
        indexer=index,
        clifford_t=discrete,
        instance=instance,
        params=params,
        weights=amplitudes,
        stages=stages,
        norm_ratio=ratio,
        budget=budget,
        exact=exact_qft and not discrete and not gradient,
    )
