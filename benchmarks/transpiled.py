"""revcomp and MQT QCEC on circuits before and after transpiling, as a Markdown table.

    pip install mqt.qcec
    python benchmarks/transpiled.py [--code 5,4,3] [--timeout 60] [--faults 5]

Both tools get the circuits in memory, in a process that is killed at the time limit. QCEC runs
all its default checkers, once with the ancillas declared and once without; its better run counts.
"""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from mqt import qcec
from mqt.core import load
from qiskit import transpile

import revcomp
from revcomp.equivalence.deadline import until
from revcomp.formats.handover.from_qiskit import from_qiskit
from revcomp.netlist.ports import declared_ports
from revcomp.quantum import QuantumNetlist

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from missing_gates import without_a_t_gate

CLIFFORD_T = ["h", "s", "sdg", "t", "tdg", "x", "z", "cx"]
PROOFS = {
    "equivalent": "equivalent",
    "equivalent_up_to_global_phase": "equivalent",
    "not_equivalent": "different",
}


def forms(indexer) -> Iterator[tuple[str, QuantumNetlist]]:
    yield "`--reduce-t`", revcomp.reduce_t(indexer)
    source = revcomp.to_qiskit(indexer)
    for level in 0, 2:
        made = transpile(
            source, basis_gates=CLIFFORD_T, optimization_level=level, seed_transpiler=0
        )
        yield f"Qiskit, level {level}", from_qiskit(made, "transpiled")


def run_qcec(circuits, ancillas: bool) -> Iterator[tuple[str, float]]:
    loaded = [load(revcomp.to_qiskit(circuit)) for circuit in circuits]
    for circuit, own in zip(circuits, loaded, strict=True):
        for wire in declared_ports(circuit.registers, circuit.metadata).clean.tolist() * ancillas:
            own.set_circuit_qubit_ancillary(wire)
    start = time.perf_counter()
    word = qcec.verify(*loaded).equivalence.name
    yield PROOFS.get(word, word.replace("_", " ")), time.perf_counter() - start


def peer(a, b, timeout: float) -> str:
    runs = []
    for ancillas in False, True:
        try:
            # Loading the circuits is not charged to QCEC.
            [run] = until(time.monotonic() + timeout + 5, partial(run_qcec, (a, b), ancillas))
            runs.append(run)
        except (TimeoutError, ChildProcessError):
            continue
    if not runs:
        return "no answer"
    word, seconds = min(runs, key=lambda run: (run[0] not in PROOFS.values(), run[1]))
    return f"{word}, {seconds:.2g} s"


def ours(a, b, timeout: float):
    start = time.perf_counter()
    return revcomp.check_equivalence(a, b, timeout=timeout), time.perf_counter() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--code", default="5,4,3", help="p,m,n")
    parser.add_argument("--timeout", type=float, default=60)
    parser.add_argument("--faults", type=int, default=5, help="QCEC gets the first alone")
    options = parser.parse_args()
    indexer = revcomp.compile_circuit(revcomp.Params(*map(int, options.code.split(","))))
    print(f"{indexer}\n\n| against | gates | revcomp | MQT QCEC |\n|---|---|---|---|")
    failed = False
    for name, form in forms(indexer):
        faulty = list(without_a_t_gate(form, options.faults))
        for title, others, truth in (name, [form], "equivalent"), ("less a T", faulty, "different"):
            if not others:
                continue
            results, times = zip(*(ours(indexer, b, options.timeout) for b in others), strict=True)
            failed |= any(result.verdict != truth for result in results)
            verdicts = ", ".join(sorted({f"{r.verdict} ({r.method})" for r in results}))
            theirs = peer(indexer, others[0], options.timeout)
            cells = title, f"{others[0].gate_count:,}", f"{verdicts}, {max(times):.2g} s", theirs
            print(f"| {' | '.join(cells)} |", flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
