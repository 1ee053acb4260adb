"""The steps that erase a sum, for formats that cannot XOR classical bits.

After an H, each wire holds its own outcome, and CNOTs mix those. Only a CZ under an outcome needs
it in a classical bit, so the wire is measured just then, and one bit serves the whole circuit.
"""

from __future__ import annotations

from collections.abc import Iterator

from revcomp.netlist.erasure import Step
from revcomp.quantum.block import Gates
from revcomp.quantum.feedback import fed_forward
from revcomp.quantum.gates import Gate
from revcomp.quantum.netlist import QuantumNetlist


def written_gates(circuit: QuantumNetlist) -> Iterator[Gates]:
    """Gates, and three kinds of step.

    Z is a CZ on its two wires, CZ measures its target and applies a CZ to its controls if that
    gave 1, and RELEASE is a reset. A circuit with feedback also has the rows of `fed_forward`.
    """
    fed = circuit.feedback
    for gates in circuit.spelled_out(fed_forward(circuit)) if fed else circuit.exported_gates():
        if not circuit.measure_ands:
            yield gates
            continue
        rows, kinds = gates.rows.copy(), gates.rows[:, 0]
        rows[kinds == Step.MIX] = rows[kinds == Step.MIX][:, [0, 3, 2, 1]]
        for step, gate in (Step.MEASURE, Gate.H), (Step.SIGN, Gate.Z), (Step.MIX, Gate.CX):
            rows[kinds == step, 0] = gate
        yield Gates(rows, gates.angles)
