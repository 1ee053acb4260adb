"""revcomp, MQT QCEC and PyZX on the same pairs of circuits, as a Markdown table.

    pip install mqt.qcec
    python benchmarks/equivalence.py [--circuits FOLDER] [--timeout 5]

FOLDER holds public circuits and their `pairs.json`. Every tool gets the circuits in memory, in a
process of its own, and is killed at the time limit. The peers compare whole unitaries, so both
circuits are padded to one width, and QCEC is told which wires are ancillas.
"""

from __future__ import annotations

import argparse
import json
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from mqt import qcec
from mqt.core import load
from qiskit import transpile
from qiskit.circuit.random import random_circuit

import revcomp
from revcomp.equivalence.deadline import until
from revcomp.formats.handover.from_qiskit import from_qiskit
from revcomp.netlist.ports import declared_ports
from revcomp.quantum import Block, Call, QuantumNetlist

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from adders import cuccaro, multiplier, vbe, with_rare_flip

QCEC_WORDS = {
    "equivalent": "equivalent",
    "equivalent_up_to_global_phase": "equivalent",
    "equivalent_up_to_phase": "equivalent",
    "not_equivalent": "different",
    "probably_equivalent": "probably equivalent",
}


def pairs(folder: Path | None) -> Iterator[tuple[str, object, object, bool, bool]]:
    """(name, A, B, whether all wires count, the right answer)"""
    for pair in json.loads((folder / "pairs.json").read_text()) if folder else []:
        if pair["all_wires"] is not None:
            a, b = (revcomp.load(folder / pair[side]) for side in "ab")
            yield f"{pair['a']}, {pair['b']}", a, b, True, pair["all_wires"]
    for bits in (8, 16, 256):
        yield f"Cuccaro and VBE adders, {bits} bits", cuccaro(bits), vbe(bits), False, True
    rare = with_rare_flip(vbe(32), 0x5A3C96E17B24D8F, 60, 63)
    yield "adders that differ on 1 input in 2^60", cuccaro(32), rare, False, False
    for bits in (6, 10, 16):
        yield f"a*b and b*a, {bits} bits", multiplier(bits), multiplier(bits, True), False, True
    for code, part in (
        ((3, 3, 2), "indexer"),
        ((5, 4, 3), "indexer"),
        ((7, 7, 5), "decoder"),
        ((7, 7, 5), "indexer"),
    ):
        params = revcomp.Params(*code)
        a, b = (
            revcomp.compile_circuit(params, part=part, optimize=goal)
            for goal in ("toffoli", "qubits")
        )
        yield f"{part} {code}, both `--optimize` settings", a, b, False, True
    for seed, (width, depth) in enumerate([(10, 20), (18, 6)]):
        source = random_circuit(width, depth, 2, seed=seed)
        other = transpile(source, basis_gates=["u", "cx"], optimization_level=1)
        a, b = (from_qiskit(circuit, "random") for circuit in (source, other))
        yield f"random rotations, {width} qubits, before and after Qiskit", a, b, False, True


def padded(circuit, width: int) -> QuantumNetlist:
    call = Call(circuit.top, np.arange(circuit.qubits, dtype=np.int32))
    return QuantumNetlist(Block("padded", width, (call,)), {"q": width})


def run_qcec(a, b, all_wires: bool, timeout: float):
    width = max(a.qubits, b.qubits)
    ports = declared_ports(a.registers, a.metadata)
    free = a.qubits - len(ports.added if all_wires else ports.clean)
    circuits = [load(revcomp.to_qiskit(padded(side, width))) for side in (a, b)]
    for circuit in circuits:
        for wire in range(free, width):
            circuit.set_circuit_qubit_ancillary(wire)
    start = time.perf_counter()
    word = qcec.verify(*circuits, timeout=timeout).equivalence.name
    yield QCEC_WORDS.get(word, "undecided"), time.perf_counter() - start


def run_pyzx(a, b, all_wires: bool, timeout: float):
    first, second = (revcomp.to_pyzx(padded(side, max(a.qubits, b.qubits))) for side in (a, b))
    start = time.perf_counter()
    yield (
        "equivalent" if first.verify_equality(second) else "undecided",
        time.perf_counter() - start,
    )


def peer(run, a, b, all_wires: bool, timeout: float) -> tuple[str, float]:
    try:
        return next(until(time.monotonic() + timeout + 1, lambda: run(a, b, all_wires, timeout)))
    except TimeoutError:
        return "undecided", timeout
    except (ChildProcessError, RuntimeError, ValueError):
        return "error", 0.0


def cell(verdict: str, seconds: float, truth: bool, timeout: float) -> str:
    wrong = verdict.endswith("different" if truth else "equivalent")
    took = "time limit" if seconds >= timeout else f"{seconds:.2g} s"
    return f"{verdict}{' (wrong)' * wrong}, {took}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--circuits", type=Path, default=os.environ.get("REVCOMP_CIRCUITS"))
    parser.add_argument("--timeout", type=float, default=5)
    options = parser.parse_args()
    import pyzx  # noqa: F401 - no tool's time includes its start-up

    for words in (1, 8, 64):
        revcomp.simulate(cuccaro(2), {"a": [0] * 64 * words})
    print("| pair | revcomp | MQT QCEC | PyZX |\n|---|---|---|---|")
    failed = False
    for name, a, b, all_wires, truth in pairs(options.circuits):
        start = time.perf_counter()
        ours = revcomp.check_equivalence(a, b, all_wires=all_wires, timeout=options.timeout)
        results = [(ours.verdict, time.perf_counter() - start)]
        results += [peer(run, a, b, all_wires, options.timeout) for run in (run_qcec, run_pyzx)]
        cells = [cell(*result, truth, options.timeout) for result in results]
        failed |= "wrong" in cells[0]
        print(f"| {name} | {cells[0]} ({ours.method}) | {cells[1]} | {cells[2]} |", flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
