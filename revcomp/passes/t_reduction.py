"""Lower the T count of a netlist's leaf modules with PyZX."""

from __future__ import annotations

from collections import Counter

from revcomp.errors import InputError, TooLargeError
from revcomp.formats import to_pyzx
from revcomp.netlist import Module, Netlist
from revcomp.params import whole_number
from revcomp.quantum import Block, Call, Gate, Gates, QuantumNetlist
from revcomp.quantum.block import parts_of
from revcomp.quantum.clifford_t import EIGHTH_TURNS
from revcomp.quantum.gates import T_PER_TOFFOLI

# PyZX's time grows about as the square of a leaf's Clifford+T gates, which is the unit of work.
WORK = 10**7
# A block lists every wire of every call, where a module lists runs.
_MAX_CALL_WIRES = 5 * 10**8


def reduce_t(netlist: Netlist | QuantumNetlist, *, work: int = WORK) -> QuantumNetlist:
    """The same unitary up to a global phase, in Clifford+T gates and with the same hierarchy.

    The most used leaves go to PyZX first, each if it fits in what is left of `work`. A leaf that
    gains nothing keeps its Toffolis, which exports write with seven T gates each. If the
    netlist has `measure_ands` set, modules with sums stay whole, so that they can be erased.
    """
    if whole_number("work", work) < 0:
        raise InputError(f"work must be at least 0; got {work}")
    source = QuantumNetlist.of(netlist)
    if not source.is_classical:
        raise InputError(
            f"--reduce-t needs a circuit of X, CNOT and Toffoli gates; got {source.quantum_parts()}"
        )
    order = source.classical().top.hierarchy()
    wires = sum(c.width * (forth + back) for m in order for c, forth, back in m.call_counts())
    if wires > _MAX_CALL_WIRES:
        raise TooLargeError(
            f"--reduce-t would list {wires:,} wires in calls; the limit is {_MAX_CALL_WIRES:,}"
        )
    reduced: dict[Block | Module, Block] = {}
    spared = {module for module in order if module.sums and source.measure_ands}
    for leaf in _leaves_by_use(order, spared):
        alone = QuantumNetlist(leaf, {"q": leaf.width}, clifford_t=True)
        if (price := alone.gate_count**2) <= work:
            work -= price
            block = _teleported(alone)
            if block.counts[Gate.T] + block.counts[Gate.TDG] < T_PER_TOFFOLI * leaf.counts.toffoli:
                reduced[leaf] = block
    for module in order:
        if module not in spared and any(callee in reduced for callee in module.callees):
            parts = tuple(
                Call(reduced.get(part.callee, part.callee), part.wires, part.inverse)
                if isinstance(part, Call)
                else part
                for part in parts_of(module)
            )
            reduced[module] = Block(module.name, module.width, parts)
    top = reduced.get(source.top, source.top)
    return QuantumNetlist(
        top, source.registers, source.metadata, clifford_t=True, measure_ands=source.measure_ands
    )


def _leaves_by_use(order: list[Module], spared: set[Module]) -> list[Module]:
    """The modules that call none and can gain, most often run first. `order` has callees first."""
    uses = Counter({order[-1]: 1})
    for caller in reversed(order):
        if caller in spared:
            uses[caller] = 0
        for callee, forward, inverse in caller.call_counts():
            uses[callee] += uses[caller] * (forward + inverse)
    # Seven T gates are the fewest for a lone Toffoli.
    leaves = [m for m in order if uses[m] and not m.callees and m.counts.toffoli > 1]
    return sorted(leaves, key=lambda leaf: -uses[leaf])


def _teleported(leaf: QuantumNetlist) -> Block:
    """Phase teleportation (Kissinger and van de Wetering, arXiv 1903.10477).

    It merges phase gates and leaves the other gates in place, so no CNOTs are added.
    """
    import pyzx

    graph = to_pyzx(leaf, max_gates=leaf.gate_count).to_graph()
    rows: list[tuple[Gate, int, int, int]] = []
    for gate in pyzx.Circuit.from_graph(pyzx.teleport_reduce(graph)).gates:
        rows += _rows(gate)
    return Block(leaf.top.name, leaf.width, (Gates.of(rows),))


def _rows(gate: object) -> list[tuple[Gate, int, int, int]]:
    """A gate of PyZX in our gate set."""
    from pyzx.circuit import gates as zx

    def on(target: int, *gates: Gate) -> list[tuple[Gate, int, int, int]]:
        return [(each, -1, -1, target) for each in gates]

    if isinstance(gate, zx.CZ | zx.CNOT):
        around = on(gate.target, Gate.H) if isinstance(gate, zx.CZ) else []
        return [*around, (Gate.CX, gate.control, -1, gate.target), *around]
    if isinstance(gate, zx.HAD):
        return on(gate.target, Gate.H)
    if isinstance(gate, zx.XPhase) and gate.phase == 1:
        return on(gate.target, Gate.X)
    if isinstance(gate, zx.ZPhase | zx.XPhase):
        around = on(gate.target, Gate.H) if isinstance(gate, zx.XPhase) else []
        eighths = int(4 * gate.phase) % 8  # type: ignore[arg-type, unused-ignore]
        return [*around, *on(gate.target, *EIGHTH_TURNS[eighths]), *around]
    raise AssertionError(f"phase teleportation brought in the gate {gate}")
