"""Put the stages of the paper's algorithm together."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from revcomp import ir
from revcomp.circuits import compile_circuit
from revcomp.compiler import lower
from revcomp.compiler.goals import DEFAULT_OPTIMIZE, Goal, OverBudgetError
from revcomp.decoders import Decoder
from revcomp.errors import InputError, TooLargeError
from revcomp.netlist import ANCILLAS, Builder, Module
from revcomp.opi import scores
from revcomp.opi.instances import Instance
from revcomp.params import Padding, Params, check_choice, default_sigma
from revcomp.quantum import Block, Gate, QuantumNetlist, Sketch, clifford_t
from revcomp.sampler import fourier, local, supplied_parts
from revcomp.sampler.oracle import compile_oracle
from revcomp.sampler.precision import DEFAULT_ETA, Budget, check_probability
from revcomp.sampler.preparation import dicke_states, shell_state

if TYPE_CHECKING:
    from revcomp.sampler.supplied_parts import Supplied

# The stage after the measurement that decides whether a shot counts.
FINAL_STAGE = "inverse_qft"

_EXACT_BELOW = 64
# Synthesis takes some 20 ms for each distinct angle.
_AUTO_ANGLES, _MAX_ANGLES = 3_000, 50_000


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Sampler(QuantumNetlist):
    """The sampler's circuit. Each of its `stages` is a block on the first of its wires.

    `norm_ratio` is Z_I/Z_0, or None where that sum is too large. `exact` says that no gate is
    an approximation beyond double precision.
    """

    instance: Instance
    params: Params
    weights: scores.Reals
    stages: Mapping[str, Block]
    norm_ratio: float | None
    budget: Budget
    exact: bool

    def _facts(self) -> dict[str, object]:
        own = {"params": repr(self.params), "ideal_success": self.ideal_success}
        return own | super()._facts()

    @property
    def ideal_success(self) -> float:
        """Z_I / (L Z_0), with Z_I/Z_0 taken as 1 where it is unknown."""
        return (self.norm_ratio or 1.0) / self.params.slots


def _syndrome_circuit(params: Params) -> Module:
    def syndrome(err: ir.Value) -> ir.Value:
        return ir.linear(params.field.arithmetic.powers(params.points, params.n).T, err)

    return lower(ir.trace(syndrome, err=params.field[params.m])).top


def _support_circuit(width: int) -> Module:
    def support(symbol: ir.Value) -> ir.Value:
        return symbol != 0

    return lower(ir.trace(support, symbol=ir.UInt(width))).top


def _stages(
    params: Params,
    weights: scores.Reals,
    states: list[Block],
    indexer: Block | Module,
    qft: Block,
) -> dict[str, Block]:
    """The weight and support registers are the first ancillas, and clear before the indexer."""
    b, digits = params.bits, params.ell.bit_length()
    first_syn, first_idx = params.m * b, (params.m + params.n) * b
    ports = first_idx + params.index_bits + 1
    symbols = [list(range(start, start + b)) for start in range(0, first_idx, b)]
    weight = range(ports, ports + digits)
    support = range(weight.stop, weight.stop + params.m)
    sketches: dict[str, Sketch] = {}

    def stage(name: str, top: int) -> Sketch:
        return sketches.setdefault(name, Sketch(name, top))

    stage("shell", support.stop).call(shell_state(weights), weight)
    stage("dicke", support.stop).call(dicke_states(params.m, params.ell), [*weight, *support])
    for state, control, symbol in zip(states, support, symbols, strict=False):
        stage("local_states", support.stop).call(state, [control, *symbol])
    clear = _support_circuit(b)
    for control, symbol in zip(support, symbols, strict=False):
        stage("clear_support", support.stop).call(clear, [*symbol, control])
    stage("syndrome", ports).call(_syndrome_circuit(params), range(first_idx))
    stage("indexer", ports).call(indexer, range(ports))
    stage("hadamards", ports).each(Gate.H, range(first_idx, ports - 1))
    for symbol in symbols[first_syn // b :]:
        stage(FINAL_STAGE, ports).call(qft, symbol, inverse=True)
    return {name: sketch.finish() for name, sketch in sketches.items()}


def _joined(stages: Mapping[str, Block]) -> Block:
    sketch = Sketch("sampler", 0)
    for block in stages.values():
        sketch.call(block, ())
    return sketch.finish()


def _wants_clifford_t(gates: str, eta: float | None, stages: Mapping[str, Block]) -> bool:
    if gates == "rotations" or (gates == "auto" and eta is None):
        return False
    angles = clifford_t.distinct_angles(_joined(stages))
    if gates == "clifford+t" and angles > _MAX_ANGLES:
        raise TooLargeError(
            f"Clifford+T needs {angles:,} distinct rotations synthesised; the limit is "
            f"{_MAX_ANGLES:,}; use --gates rotations"
        )
    return gates == "clifford+t" or angles <= _AUTO_ANGLES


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
) -> Sampler:
    """The circuit of one attempt at sampling P_u. The arguments are the command line's flags.

    `indexer` and `oracle` may be netlists or Qiskit circuits that have the right registers.
    `max_qubits` is the budget of the whole circuit.
    """
    goal = Goal.of(optimize, max_qubits)
    check_choice("--route", route, ("auto", "direct", "oracle"))
    check_choice("--qft", qft, ("auto", "exact", "approximate"))
    check_choice("--gates", gates, ("auto", "rotations", "clifford+t"))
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
    exact_qft = binary or qft == "exact" or (qft == "auto" and instance.p < _EXACT_BELOW)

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

    def transform(error: float) -> Block:
        if binary:
            return fourier.binary_qft(params.field)
        return (
            fourier.exact_qft(params.p) if exact_qft else fourier.approximate_qft(params.p, error)
        )

    if route == "direct":
        states = local.direct_states(instance)
    else:
        queried = (
            compile_oracle(instance)
            if oracle is None
            else supplied_parts.checked_oracle(oracle, instance)
        )
        states = local.oracle_states(
            instance, queried.top, transform(budget.epsilon / 2 / params.m)
        )
    final_qft = transform(budget.final / 2 / params.n)
    if indexer is None:
        try:
            compiled = compile_circuit(
                params, decoder=decoder, roots=roots, optimize=optimize, max_qubits=max_qubits
            )
        except OverBudgetError as error:
            # Every stage starts on the indexer's registers, so the widest gives the whole.
            idle = Builder("indexer", sum(params.register_widths("indexer").values())).finish()
            others = _joined(_stages(params, amplitudes, states, idle, final_qft)).width
            raise OverBudgetError(error.max_qubits, max(error.fewest, others)) from None
        index = QuantumNetlist.of(compiled)
    else:
        index = supplied_parts.checked_indexer(indexer, params)
    stages = _stages(params, amplitudes, states, index.top, final_qft)
    if goal.max_qubits is not None and (width := _joined(stages).width) > goal.max_qubits:
        raise OverBudgetError(goal.max_qubits, width)

    discrete = _wants_clifford_t(gates, eta, stages)
    if discrete:
        *early, last = stages.values()
        blocks = clifford_t.synthesised(early, share * budget.epsilon)
        blocks += clifford_t.synthesised([last], share * budget.final)
        stages = dict(zip(stages, blocks, strict=True))
    top, registers = _joined(stages), params.register_widths("indexer")
    metadata = {
        "part": "sampler",
        "params": params.to_dict(),
        "decoder": index.metadata.get("decoder", "supplied"),
        "weights": weights,
        "route": route,
        "qft": "exact" if exact_qft else "approximate",
        "gates": "clifford+t" if discrete else "rotations",
    }
    metadata |= {key: index.metadata[key] for key in ("form", "style") if key in index.metadata}
    if goal.max_qubits is not None:
        metadata |= goal.metadata
    return Sampler(
        top,
        registers | {ANCILLAS: top.width - sum(registers.values())},
        metadata,
        measured=tuple(registers),
        clifford_t=discrete,
        instance=instance,
        params=params,
        weights=amplitudes,
        stages=stages,
        norm_ratio=ratio,
        budget=budget,
        exact=exact_qft and not discrete,
    )
