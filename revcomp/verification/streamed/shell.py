"""Run every error of the shell through a streamed indexer, with enough keys to decide all."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from revcomp.netlist import Netlist
from revcomp.params import Params
from revcomp.reference import FiberTable, fiber_table, shell_size
from revcomp.simulation import Simulator
from revcomp.simulation.patterns import ONES
from revcomp.simulation.planes import WORD, Planes, pack_bits, unpack_bits
from revcomp.verification.limits import check_shell_work
from revcomp.verification.promise import OUTSIDE
from revcomp.verification.sharding.jobs import Runner, Tally
from revcomp.verification.streamed.affine import first_product
from revcomp.verification.streamed.trials import Trial, run_errors, run_state
from revcomp.verification.verdict import Verification, streamed_holds

RANDOM_KEYS = 64
MAX_KEY_BITS = 24  # of `key` and `phase`, for all their values to be run
MAX_KEY_WORK = 10**13  # gates x states, likewise
_RANGE_ERRORS = 1 << 11
_BATCH_WORDS = 1 << 20  # over all rows of one run
_BATCH_WORK = 1 << 30  # gates x words of one run


@dataclass(frozen=True)
class Keys:
    """Values of `key` with `phase` as one more bit, zero first. Probes add random ones to units."""

    kind: Literal["units", "all", "probes"]
    bits: int

    def __len__(self) -> int:
        if self.kind == "all":
            return 1 << self.bits
        return 1 + self.bits + RANDOM_KEYS * (self.kind == "probes")

    def columns(self, numbers: range) -> NDArray[np.bool_]:
        """[bits, numbers]"""
        bit, number = np.arange(self.bits)[:, None], np.array(numbers)
        if self.kind == "all":
            return np.asarray(number >> bit & 1, np.bool_)
        columns: NDArray[np.bool_] = number == bit + 1
        for at in np.flatnonzero(number > self.bits):
            columns[:, at] = np.random.default_rng(numbers[at]).integers(2, size=self.bits)
        return columns


@dataclass(frozen=True)
class ShellJob:
    """Each range holds whole fibers, and runs them with all of `keys`."""

    netlist: Netlist
    params: Params
    keys: Keys

    @property
    def name(self) -> str:
        return f"shell with keys: {self.keys.kind}"

    @property
    def states(self) -> int:
        return shell_size(self.params) * len(self.keys)

    @property
    def ranges(self) -> int:
        return -(-shell_size(self.params) // _RANGE_ERRORS)

    def start(self) -> Callable[[int], Tally]:
        table = fiber_table(self.params)
        simulator = Simulator(self.netlist, jobs=1, states=self.states)

        def boundary(number: int) -> int:
            row = number * _RANGE_ERRORS
            return row - int(table.ranks[row]) if row < len(table.ranks) else len(table.ranks)

        def check(number: int) -> Tally:
            rows = range(boundary(number), boundary(number + 1))
            states = len(rows) * len(self.keys)
            if not (failure := self._first_failure(simulator, table, rows)):
                return Tally(states)
            row, key = failure
            trial = self._trial(table, row, key)
            return Tally(states, failure=(row, trial.counterexample()))

        return check

    def _trial(self, table: FiberTable, row: int, number: int) -> Trial:
        *key, phase = self.keys.columns(range(number, number + 1))[:, 0].tolist()
        fiber, place = table.fiber(int(table.syndromes[row])), int(table.ranks[row])
        value = sum(bit << i for i, bit in enumerate(key))
        return run_errors(self.netlist, self.params, fiber, value, int(phase))[place]

    def _first_failure(
        self, simulator: Simulator, table: FiberTable, rows: range
    ) -> tuple[int, int] | None:
        """A row of the table and the number of a key. Planes are [wires, keys, words of errors]."""
        params, part = self.params, slice(rows.start, rows.stop)
        widths = params.register_widths("streamed")
        wires = [wire for name in widths for wire in self.netlist.wires(name)]
        syndromes, errors = table.syndromes[part], table.errors[part]
        symbols = _planes(errors, params.bits)[:, None]
        known = np.concatenate(
            [
                _planes(syndromes[:, None], widths["syn"]),
                _planes(_tags(errors, params.tag_fields), params.m.bit_length()),
            ]
        )
        tag = slice(widths["syn"], len(known))
        idx = slice(tag.stop, tag.stop + params.index_bits)
        words = known.shape[1]
        most = min(_BATCH_WORDS // len(wires), _BATCH_WORK // (self.netlist.counts.gates + 1))
        step = max(1, most // words)
        numbers = np.zeros((params.index_bits, words), np.uint64)
        for first in range(0, len(self.keys), step):
            keys = self.keys.columns(range(first, min(first + step, len(self.keys))))
            planes = np.zeros((len(wires), keys.shape[1], words), np.uint64)
            planes[: tag.stop] = known[:, None]
            planes[idx.stop :] = keys[:, :, None] * ONES
            expected = planes.copy()
            faults = simulator.run(planes.reshape(len(wires), -1), wires)
            wrong = (faults.marks | faults.scratch).reshape(-1, words)
            if not first and params.tag_fields:
                numbers = planes[idx, 0].copy()
                wrong[0] |= _repeated(syndromes, numbers)
            expected[tag], expected[idx] = 0, numbers[:, None]
            expected[-1] ^= np.bitwise_xor.reduce(expected[idx.stop : -1] & symbols)
            wrong |= np.bitwise_or.reduce(planes ^ expected)
            if len(failures := np.argwhere(unpack_bits(wrong, len(rows)))):
                key, row = failures[0].tolist()
                return rows[row], first + key
        return None


def _planes(fields: NDArray[Any], width: int) -> Planes:
    """The planes of a register that holds one row of `fields` in each state."""
    bits = fields.T[:, None].astype(np.int64) >> np.arange(width)[:, None] & 1
    return pack_bits(bits.reshape(-1, len(fields)))


def _tags(errors: NDArray[Any], fields: int) -> NDArray[Any]:
    places = (errors != 0) * np.arange(1, errors.shape[1] + 1)
    return np.sort(places, axis=1)[:, ::-1][:, :fields]


def _repeated(syndromes: NDArray[np.int64], numbers: Planes) -> Planes:
    """The plane of the errors whose number an earlier one of their fiber has."""
    pairs = np.column_stack([syndromes, unpack_bits(numbers, len(syndromes)).T])
    repeated = np.ones(len(syndromes), np.bool_)
    repeated[np.unique(pairs, axis=0, return_index=True)[1]] = False
    return pack_bits(repeated)


def verify_shell(netlist: Netlist, params: Params, run: Runner) -> Verification:
    variables = [*netlist.wires("key"), *netlist.wires("phase")]
    bits, errors, gates = len(variables), shell_size(params), netlist.counts.gates
    keys = Keys("units", bits)
    check_shell_work(errors * len(keys), gates)
    if (module := first_product(netlist.top, variables)) is not None:
        few = bits <= MAX_KEY_BITS and gates * max(errors, WORD) << bits <= MAX_KEY_WORK
        keys = Keys("all" if few else "probes", bits)
    tally = run(ShellJob(netlist, params, keys))

    method: Literal["exhaustive", "probes"] = "probes" if keys.kind == "probes" else "exhaustive"
    if tally.failure:
        row, counterexample = tally.failure
        trial = run_state(netlist, params, counterexample.input)
        checked = f"Of the {errors:,} errors of the shell, number {row + 1:,} fails: {trial}."
        return Verification("failed", method, tally.states, checked, counterexample)
    units = f"the zero key, the {bits - 1:,} unit keys and phase = 1"
    scope = {
        "units": f"every key and phase: no Toffoli has two controls that depend on them, "
        f"so {units} decide all",
        "all": f"each of the 2^{bits} values of key and phase",
        "probes": f"{units}, and {RANDOM_KEYS} random keys. The others are too many to run, and do "
        f"not follow, as both controls of a Toffoli in {module!r} may depend on the key",
    }[keys.kind]
    checked = f"{streamed_holds(params)} on all {errors:,} errors of the shell, with {scope}."
    verdict: Literal["verified", "undecided"] = "undecided" if method == "probes" else "verified"
    return Verification(verdict, method, tally.states, f"{checked} {OUTSIDE}")
