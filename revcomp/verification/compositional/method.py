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
from revcomp.simulation.planes import Planes
from revcomp.simulation.registers import check_registers, part_widths
from revcomp.verification.compositional.certificate import (
    Certificate,
    Numbers,
    syndrome_planes,
    syndromes_of,
)
from revcomp.verification.compositional.match_stage import AnyList, constant_wires
from revcomp.verification.compositional.mirror import Cut, cuts
from revcomp.verification.compositional.refutation import MAX_MATCH_GATES, Refuter
from revcomp.verification.compositional.rerun import Rerun
from revcomp.verification.compositional.search_stage import Search
from revcomp.verification.compositional.slicing import MAX_OPENED_ROWS, TooManyRowsError
from revcomp.verification.limits import MAX_STATE_BITS, check_work
from revcomp.verification.sharding.jobs import Runner
from revcomp.verification.verdict import Counterexample, Verification, invalid_included

SOLVER_SECONDS = 120
_OBSERVED = 1 << 14  # runs of U from which its constant wires are guessed
_MODELS = 2  # how many of the solver's models are pursued
_GUESSES = 4  # at the constant wires, each corrected by the syndrome that refuted the last
_TIMED_OUT = f"The match stage was not proved in {SOLVER_SECONDS} s"
_NO_MATCH_STAGE = "The rows between the mirrored halves were not proved a match stage"


def check_compositional_size(params: Params, part: Part = "indexer") -> None:
    """Raise `TooLargeError` if the patterns of `syn` are too many to run."""
    bits = part_widths(params, part)["syn"]
    if bits > MAX_STATE_BITS:
        raise TooLargeError(
            f"a compositional check of the {part} for {params.sizes} "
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
        self._patterns = self._models = 0
        self._deadline = 0.0
        self._obstacle = (
            "The circuit is not a decoder on syn and anc, a match stage, and the exact inverse of "
            "that decoder"
        )

    def decide(self, run: Runner) -> Verification:
        self._deadline = time.monotonic() + SOLVER_SECONDS
        for cut in cuts(self._netlist):
            planes = self._after_decoder(cut)
            guesses = list(constant_wires(cut, planes))
            if result := self._by_slicing(cut, guesses[0], run):
                return result
            if cut.match.counts.gates > MAX_MATCH_GATES:
                break
            for constants in guesses:
                if result := self._whole(cut, constants, planes, run):
                    return result
        return self._unproved()

    def _after_decoder(self, cut: Cut) -> Planes:
        planes = syndrome_planes(cut, self._observed)
        Simulator(cut.decoder(), jobs=1).run(planes)
        return planes

    def _by_slicing(
        self, cut: Cut, constants: dict[int, int], run: Runner, tries: int = _GUESSES
    ) -> Verification | None:
        """A verdict, if M is long or recomputes its list, and it is a search and then a fetch."""
        try:
            search = Search(cut, self._params, self._part, constants)
        except TooManyRowsError:
            self._obstacle = f"The match stage has over {MAX_OPENED_ROWS:,} rows that err reaches"
            return None
        if not search.recomputes and cut.match.counts.gates <= MAX_MATCH_GATES:
            return None
        proved = search.prove(self._deadline)
        if proved is False and (idle := search.idle_values(self._after_decoder(cut))):
            search = Search(cut, self._params, self._part, constants, idle)
            proved = search.prove(self._deadline)
        if not proved:
            self._obstacle = _TIMED_OUT if proved is None else _NO_MATCH_STAGE
            found = self._refuter.beside_lists(search.differences)
            return self._unproved(found) if found else None
        result, suspect = self._certify(Certificate(cut, self._params, search.reader()), run)
        if result is None and suspect is not None and tries > 1:
            # A wire that is seldom set may have passed for a constant.
            self._observed = np.append(self._observed, suspect)
            fewer = next(constant_wires(cut, self._after_decoder(cut)))
            if fewer != constants:
                self._deadline = time.monotonic() + SOLVER_SECONDS
                return self._by_slicing(cut, fewer, run, tries - 1)
        return result

    def _whole(
        self, cut: Cut, constants: dict[int, int], planes: Planes, run: Runner
    ) -> Verification | None:
        """A verdict from all of M as formulas, whatever its order."""
        stage = AnyList(cut, self._params, self._part, constants, planes)
        attempt = stage.prove(self._deadline)
        if attempt.proved:
            result, _ = self._certify(Certificate(cut, self._params, stage.reader()), run)
            return result or self._unproved()
        if attempt.proved is None:
            self._obstacle = _TIMED_OUT
            return self._unproved()
        self._obstacle = _NO_MATCH_STAGE
        self._models += 1
        found = self._models <= _MODELS and self._refuter.from_model(cut, attempt)
        return self._unproved(found) if found else None

    def _certify(
        self, certificate: Certificate, run: Runner
    ) -> tuple[Verification | None, int | None]:
        """`verified`, `failed` or neither; and a syndrome on which the certificate fails."""
        check_work(self._params.n * self._params.bits, certificate.reader.gates)
        tally, wanted = run(certificate), shell_size(self._params)
        self._patterns = tally.states
        if tally.failure:
            suspect: int | None = tally.failure[0]
            self._patterns = tally.failure[0] + 1
            self._obstacle = f"The certificate does not hold at syn = {suspect}"
        elif tally.entries != wanted:
            suspect = certificate.incomplete_syndrome()
            self._obstacle = (
                f"The lists hold {tally.entries:,} of the {wanted:,} errors of the shell"
            )
        else:
            checked = self._proved(wanted, isinstance(certificate.reader, Rerun))
            return Verification("verified", "compositional", tally.states, checked), None
        found = self._refuter.at_syndromes(certificate.cut, [] if suspect is None else [suspect])
        return self._unproved(found) if found else None, suspect

    def _proved(self, errors: int, sliced: bool) -> str:
        widths = self._params.register_widths(self._part)
        others = ", ".join(name for name in widths if name != "syn")
        if not sliced:
            match = f"SAT proved the match stage for every such list and every value of {others}."
        elif self._part == "decoder":
            match = "The match stage ran on the same patterns, and only XORs into slots and valid."
        else:
            match = (
                "On the same patterns ran the gates of the match stage that depend on syn alone, "
                "and those that XOR into err for every idx and hit. SAT proved the rest, which "
                f"compares err with the list, for every such list and every value of {others}."
            )
        return (
            "Outputs meet the specification, ancillas end at zero and erasure marks hold on all "
            f"2^{sum(widths.values())} basis states{invalid_included(self._params)}. "
            "The netlist is a decoder on syn and anc, a match stage, and the decoder's exact "
            f"inverse. The decoder's gates ran on all 2^{widths['syn']} patterns of syn: its lists "
            f"are sound, strictly increase and hold all {errors:,} errors of the shell. {match}"
        )

    def _unproved(self, found: Counterexample | None = None) -> Verification:
        found = found or self._refuter.probe(self._observed)
        verdict: Literal["failed", "undecided"] = "failed" if found else "undecided"
        outcome = "The counterexample fails on the whole netlist" if found else "No probe failed"
        states = self._patterns + self._refuter.states
        checked = f"{self._obstacle}. {outcome}."
        return Verification(verdict, "compositional", states, checked, found)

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
