"""Run the streamed indexer at (2^12, 4095, 70, 35) in kickmix, on random and degenerate errors.

    python benchmarks/in_kickmix.py [--max-qubits 4500|1885]

Needs the extra `test`, and a few GB each of memory and of temporary disk. Exits with status 1 if a
sign, a register or a clean qubit is wrong, if kickmix counts other Toffolis or qubits than we do,
or if the check passes each of four copies that lack one correction.
"""

from __future__ import annotations

import argparse
import mmap
import random
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import kickmix

import revcomp
from revcomp import Params, reference
from revcomp.costs.kickmix import kickmix_cost
from revcomp.verification.sampled.kinds import kinds_of

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))
from kickmix_runs import faults

# Optimal weights make the shell every weight up to ell.
PARAMS = Params(field=2**12, m=4095, n=70, ell=35, sigma=35, padding="tight")
MAX_GATES = 10**9
SHOTS = 64


def errors_of(params: Params, rng: random.Random) -> list[list[int]]:
    """One of each kind that `verify` samples, some with equal symbols, and the rest uniform."""
    drawn = (error for draw in kinds_of(params, rng).values() for error in draw().errors)
    errors = [error for error in drawn if reference.in_shell(params, error)]
    for weight in (0, 1, 2, params.ell - 1, params.ell):
        error, symbol = reference.random_error(params, weight, rng), rng.randrange(1, params.p)
        errors += [error, [symbol * bool(each) for each in error]]
    # Whole cosets with one symbol, whose power sums vanish off the multiples of their order.
    field = reference.fields.field_of(params)
    powers = field.powers(params.points, params.ell + 1)
    for order in (order for order in range(2, params.ell + 1) if (params.p - 1) % order == 0):
        coset = powers[order] == powers[order][rng.randrange(params.m)]
        errors.append((coset * rng.randrange(1, params.p)).tolist())
    while len(errors) < SHOTS:
        errors.append(reference.random_error(params, params.ell, rng))
    return errors


def without_a_correction(path: Path, share: float) -> kickmix.Circuit:
    """The circuit less the first CZ after a measurement that lies this far into the file."""
    with path.open("r+b") as file, mmap.mmap(file.fileno(), 0) as text:
        at = text.find(b"\nCZ ", text.find(b"\nHMR ", int(share * len(text)))) + 1
        kept, text[at] = text[at], ord("#")
        circuit = kickmix.Circuit.from_file(path)
        text[at] = kept
    return circuit


@contextmanager
def timed(what: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    print(f"{what}: {time.perf_counter() - start:.1f} s", flush=True)


def main() -> int:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument("--max-qubits", type=int, default=4500)
    errors = errors_of(PARAMS, random.Random(0))
    with timed("compiling"):
        budget = flags.parse_args().max_qubits
        netlist = revcomp.compile_circuit(PARAMS, part="streamed", max_qubits=budget)
    ours = netlist.counts.toffoli_measured, netlist.qubits
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "streamed.kmx"
        with timed("writing"):
            revcomp.save(netlist, path, max_gates=MAX_GATES)
        with timed("counting the file"):
            counted = kickmix_cost(path, MAX_GATES)
        with timed("kickmix's reading"):
            circuit = kickmix.Circuit.from_file(path)
        theirs = circuit.operation_statistics().num_toffoli_like, circuit.num_qubits
        print(f"{len(circuit):,} instructions in {path.stat().st_size / 1e6:,.0f} MB")
        with timed(f"kickmix's run of {len(errors)} errors"):
            wrong = faults(circuit, PARAMS, errors)
        del circuit
        # The correction of an AND that these errors never set to 1 is not missed.
        for share in (0.1, 0.3, 0.7, 0.9):
            planted = faults(without_a_correction(path, share), PARAMS, errors)
            print(f"wrong without a correction at {share:.0%} of the file: {sorted(planted)}")
            if planted:
                break
    counts = {"netlist": ours, "file": (counted.toffoli, counted.qubits), "kickmix": theirs}
    for name, (toffolis, qubits) in counts.items():
        print(f"{name}: {toffolis:,} Toffolis on {qubits:,} qubits")
    print(f"wrong in the export: {sorted(wrong)}")
    return int(bool(wrong) or planted != {"sign"} or len(set(counts.values())) > 1)


if __name__ == "__main__":
    sys.exit(main())
