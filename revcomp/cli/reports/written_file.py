"""The report of the verbs that write a netlist to a file."""

from pathlib import Path
from typing import TYPE_CHECKING

import revcomp
from revcomp.cli.reports.output import say, say_json

if TYPE_CHECKING:
    from revcomp.quantum import QuantumNetlist


def say_written(path: Path, circuit: "QuantumNetlist", as_json: bool, subject: str = "") -> None:
    counted = circuit.classical() if circuit.kinds and circuit.is_classical else circuit
    if as_json:
        row = revcomp.cost(counted).to_dict()
        say_json({"file": str(path), "registers": dict(circuit.registers), **row})
    else:
        named = f"{subject}, " if subject else ""
        say(f"wrote {path}: {named}{circuit.gate_count:,} gates on {counted.qubits:,} qubits")
