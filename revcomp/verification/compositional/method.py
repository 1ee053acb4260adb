"""Verification of all basis states from the shape "U, match stage, U inverted".

U touches only `syn` and `anc`, so its result depends on `syn` alone. If the match stage does the
right thing with that result and restores it, the inverse retraces U and clears `anc`.
"""

from __future__ import annotations

import time
from typing import Literal

import numpy as np

from revcomp.errors import TooLargeError
from revcomp.netlist import Netlist
from revcomp.params import Params, Part
from revcomp.reference import shell_size
from revcomp.simulation import Simulator
from revcomp.simulation.registers import check_registers, part_widths
from revcomp.verification.compositional.certificate import (
    Certificate,
    Numbers,
    syndrome_planes,
    syndromes_of,
)
from revcomp.verification.compositional.match_stage import AnyList, constant_wires
from revcomp.verification.compositional.mirror import cuts
from revcomp.verification.compositional.refutation import Refuter
from revcomp.verification.limits import MAX_STATE_BITS, check_work
from revcomp.verification.sharding.jobs import Runner
from revcomp.verification.verdict import Counterexample, Verification

MAX_MATCH_GATES = 2 * 10**5
SOLVER_SECONDS = 120
_OBSERVED = 1 << 14  # runs of U from which its constant wires are guessed
_MODELS = 2  # how many of the solver's models are pursued


def check_compositional_size(params: Params, part: Part = "indexer") -> None:
    """Raise `TooLargeError` if the patterns of `syn` are too many to run."""
    bits = part_widths(params, part)["syn"]
    if bits > MAX_STATE_BITS:
        raise TooLargeError(
            f"a compositional check of the {part} for p={params.p}, m={params.m}, n={params.n} "
            f"needs 2^{bits} syndrome patterns; the limit is 2^{MAX_STATE_BITS}; "
            "--samples N checks N syndromes instead"
        )


def verify_compositional(netlist: Netlist, params: Params, part: Part, run: Runner) -> Verification:
    """Check the shape, prove the match stage by SAT, and `run` U on every pattern of `syn`."""
    check_registers(netlist, params, part)
    check_compositional_size(params, part)
    check_work(params.n * params.bits, netlist.counts.gates // 2)
    return _Proof(netlist, params, part).decide(run)


class _Proof:
    def __init__(self, netlist: Netlist, params: Params, part: Part) -> None:
        self._netlist, self._params, self._part = netlist, params, part
        self._refuter = Refuter(netlist, params, part)
        self._observed = self._syndromes_to_observe()
        self._patterns = 0

    def decide(self, run: Runner) -> Verification:
        obstacle = (
            "The circuit is not a decoder on syn and anc, a match stage of at most "
            f"{MAX_MATCH_GATES:,} gates, and the exact inverse of that decoder"
        )
        deadline, models = time.monotonic() + SOLVER_SECONDS, 0
        for cut in cuts(self._netlist):
            if cut.match.counts.gates > MAX_MATCH_GATES:
                break
            planes = syndrome_planes(cut, self._observed)
            Simulator(cut.decoder(), jobs=1).run(planes)
            for constants in constant_wires(cut, planes):
                stage = AnyList(cut, self._params, self._part, constants, planes)
                attempt = stage.prove(deadline)
                if attempt.proved:
                    return self._certify(Certificate(cut, self._params, stage.reader()), run)
                if attempt.proved is None:
                    return self._unproved(f"The match stage was not proved in {SOLVER_SECONDS} s")
                obstacle = "The rows between the mirrored halves were not proved a match stage"
                models += 1
                if models <= _MODELS and (found := self._refuter.from_model(cut, attempt)):
                    return self._unproved(obstacle, found)
        return self._unproved(obstacle)

    def _certify(self, certificate: Certificate, run: Runner) -> Verification:
        tally, wanted = run(certificate), shell_size(self._params)
        self._patterns = tally.states
        if tally.failure:
            suspect: int | None = tally.failure[0]
            self._patterns = tally.failure[0] + 1
            obstacle = f"The decoder's certificate does not hold at syn = {suspect}"
        elif tally.entries != wanted:
            suspect = certificate.incomplete_syndrome()
            obstacle = f"The lists hold {tally.entries:,} of the {wanted:,} errors of the shell"
        else:
            return Verification("verified", "compositional", tally.states, self._proved(wanted))
        suspects = [] if suspect is None else [suspect]
        return self._unproved(obstacle, self._refuter.at_syndromes(certificate.cut, suspects))

    def _proved(self, errors: int) -> str:
        widths = self._params.register_widths(self._part)
        others = ", ".join(name for name in widths if name != "syn")
        return (
            "Outputs meet the specification, ancillas end at zero and AND marks hold on all "
            f"2^{sum(widths.values())} basis states, invalid encodings included. "
            "The netlist is a decoder on syn and anc, a match stage, and the decoder's exact "
            f"inverse. The decoder's gates ran on all 2^{widths['syn']} patterns of syn: its lists "
            f"are sound, strictly increase and hold all {errors:,} errors of the shell. "
            f"SAT proved the match stage for every such list and every value of {others}."
        )

    def _unproved(self, obstacle: str, found: Counterexample | None = None) -> Verification:
        found = found or self._refuter.probe(self._observed)
        verdict: Literal["failed", "undecided"] = "failed" if found else "undecided"
        outcome = "The counterexample fails on the whole netlist" if found else "No probe failed"
        states = self._patterns + self._refuter.states
        return Verification(verdict, "compositional", states, f"{obstacle}. {outcome}.", found)

    def _syndromes_to_observe(self) -> Numbers:
        """Every pattern if they are few; else random ones, and those of random light errors."""
        params, rng = self._params, np.random.default_rng(0)
        patterns = 1 << params.n * params.bits
        if patterns <= 2 * _OBSERVED:
            return np.arange(patterns)
        count = min(_OBSERVED, max(64, 2**22 // params.m))
        errors = rng.integers(0, params.p, (count, params.m))
        errors[:, params.ell :] = 0
        light = syndromes_of(params, rng.permuted(errors, axis=1))
        return np.concatenate([self._refuter.syndromes, light, rng.integers(0, patterns, count)])
