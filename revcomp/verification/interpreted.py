"""Test the algorithm on many more syndromes, by running a netlist's program in the interpreter.

The reference decoder takes most of the time of a sample, so it is left out. Each syndrome is made
from known errors, which the program must find if they are in the shell, and else must not.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import cycle, islice, pairwise
from typing import NamedTuple

import numpy as np

from revcomp import reference
from revcomp.errors import TooLargeError
from revcomp.ir import Program
from revcomp.ir.core.graph import Graph
from revcomp.ir.fields import number_type
from revcomp.netlist import Netlist
from revcomp.params import Params, Part
from revcomp.simulation import simulate
from revcomp.simulation.registers import join_symbols, split_symbols
from revcomp.verification.promise import fulfilled, promised_state
from revcomp.verification.sampled.kinds import kinds_of
from revcomp.verification.sampled.syndromes import State
from revcomp.verification.specification import expected_registers
from revcomp.verification.streamed.trials import run_state
from revcomp.verification.verdict import Counterexample, Progress, Verification

# By default: so many for each sample of the gates, within a limit and about a minute.
_PER_SAMPLE, _MOST_BY_DEFAULT, _DEFAULT_SECONDS, _MOST_SECONDS = 32, 4096, 60, 10**5
_BATCH_NUMBERS, _LARGEST_BATCH = 1 << 24, 1024
# Estimated seconds: for an operation on a batch, a number in a state, and a term of a syndrome.
_PER_OPERATION, _PER_NUMBER, _PER_TERM = 1e-4, 2e-8, 4e-7


class _Case(NamedTuple):
    """`due` has the known errors that belong in the list, in order. They have the first states."""

    kind: str
    syndrome: list[int]
    due: list[list[int]]
    states: list[State]


def _batch(program: Program) -> int:
    cells = max(len(graph.types) for graph in program.graph.hierarchy())
    return max(1, min(_LARGEST_BATCH, _BATCH_NUMBERS // cells))


def _seconds(program: Program, params: Params) -> tuple[float, float]:
    """Estimates for each batch, and for each syndrome in it."""
    work: dict[Graph, tuple[float, float]] = {}
    for graph in program.graph.hierarchy():
        calls = [work[op.attr] for op in graph.ops if isinstance(op.attr, Graph)]
        numbers = len(graph.types) + sum(op.inputs.size for op in graph.ops)
        own = len(graph.ops) * _PER_OPERATION, numbers * _PER_NUMBER
        work[graph] = own[0] + sum(c[0] for c in calls), own[1] + sum(c[1] for c in calls)
    batch, each = work[program.graph]
    return batch, each + params.m * params.n * _PER_TERM


def planned_count(netlist: Netlist, params: Params, samples: int, asked: int | None) -> int:
    """How many syndromes to interpret. By default, none if not even one is affordable."""
    if netlist.source is None or asked == 0:
        return 0
    size, (batch, each) = _batch(netlist.source.program), _seconds(netlist.source.program, params)
    if asked is None:
        affordable = (_DEFAULT_SECONDS - batch) / (each + batch / size)
        return int(max(0, min(_PER_SAMPLE * samples, _MOST_BY_DEFAULT, affordable)))
    if (seconds := math.ceil(asked / size) * batch + asked * each) > _MOST_SECONDS:
        raise TooLargeError(
            f"--ir-samples {asked} would take about {seconds:.1e} s; the limit is {_MOST_SECONDS:,}"
        )
    return asked


def _cases(params: Params, part: Part, rng: random.Random) -> Iterator[_Case]:
    widths = params.register_widths(part)
    for kind, draw in cycle(kinds_of(params, rng).items()):
        syndrome, known = draw()
        valid = max(syndrome) < params.p
        due = sorted(error for error in known if valid and reference.in_shell(params, error))
        start = dict.fromkeys(widths, 0) | {"syn": join_symbols(syndrome, params.bits)}
        if part == "streamed":
            keys = [(rng.getrandbits(widths["key"]), rng.getrandbits(1)) for _ in due]
            states = [promised_state(params, e, *key) for e, key in zip(due, keys, strict=True)]
        elif part == "indexer":
            errors = [*due, *(error for error in known if error not in due)]
            states = [start | {"err": join_symbols(error, params.bits)} for error in errors]
        else:
            states = [start]
        if states:
            yield _Case(kind, syndrome, due, states)


def _interpret(program: Program, states: Sequence[State]) -> list[State]:
    arrays = {name: array for name, array in program.registers.items() if array.width}
    inputs = {
        name: np.array(
            [split_symbols(state[name], array.scalar.width, array.count) for state in states],
            number_type(array.scalar.width),
        ).reshape(len(states), *array.shape)
        for name, array in arrays.items()
    }
    ends = program.run(**inputs)
    return [
        {n: join_symbols(ends[n][i].ravel().tolist(), a.scalar.width) for n, a in arrays.items()}
        for i in range(len(states))
    ]


def _lists_well(params: Params, case: _Case, end: State) -> bool:
    """Whether a decoder's list is sound and sorted, and holds the errors that are due."""
    size = end["valid"].bit_length()
    symbols = split_symbols(end["slots"], params.bits, params.m * size)
    listed = [symbols[j * params.m : (j + 1) * params.m] for j in range(size)]
    rest = {"valid": (1 << size) - 1, "slots": join_symbols(symbols, params.bits)}
    return (
        end == case.states[0] | rest
        and all(first < second for first, second in pairwise(listed))
        and all(error in listed for error in case.due)
        and all(
            max(error) < params.p
            and reference.in_shell(params, error)
            and reference.syndrome_of(params, error) == case.syndrome
            for error in listed
            if error not in case.due
        )
    )


def _is_right(params: Params, part: Part, case: _Case, ends: Sequence[State]) -> bool:
    if part == "decoder":
        return _lists_well(params, case, ends[0])
    numbers = [end.get("idx", 0) for end in ends[: len(case.due)]]
    wanted = list(case.states)
    for i, (error, number) in enumerate(zip(case.due, numbers, strict=True)):
        if part == "streamed":
            wanted[i] = fulfilled(params, error, wanted[i], number if params.tag_fields else 0)
        else:
            wanted[i] = wanted[i] | {"err": 0, "hit": 1} | ({"idx": number} if number else {})
    order = sorted(numbers) if part == "streamed" else numbers
    return ends == wanted and all(first < second for first, second in pairwise(order))


def _through_gates(
    netlist: Netlist, params: Params, part: Part, state: State
) -> Counterexample | None:
    if part == "streamed":
        trial = run_state(netlist, params, state)
        return trial.counterexample() if trial.faults else None
    ends = simulate(netlist, {name: [value] for name, value in state.items()}).registers
    actual = {name: values[0] for name, values in ends.items()}
    expected = dict.fromkeys(actual, 0) | expected_registers(params, part, state)
    return None if actual == expected else Counterexample(state, expected, actual, "wrong output")


def _first_wrong(
    program: Program, params: Params, part: Part, count: int, seed: int, progress: Progress
) -> tuple[int, _Case] | None:
    batch = _batch(program)
    cases = _cases(params, part, random.Random(f"interpreter {seed}"))
    for done in range(0, count, batch):
        progress(done, count)
        drawn = list(islice(cases, min(batch, count - done)))
        ends = iter(_interpret(program, [state for case in drawn for state in case.states]))
        for number, case in enumerate(drawn, done + 1):
            if not _is_right(params, part, case, list(islice(ends, len(case.states)))):
                return number, case
    return None


def with_interpreted(
    result: Verification,
    netlist: Netlist,
    params: Params,
    part: Part,
    count: int,
    seed: int,
    progress: Progress,
) -> Verification:
    """`result`, after `count` syndromes. One that fails there is run through the gates as well."""
    assert netlist.source is not None
    wrong = _first_wrong(netlist.source.program, params, part, count, seed, progress)
    if wrong is None:
        checked = (
            f"{result.checked} The program also ran in the IR interpreter, without the reference, "
            f"on {count:,} more syndromes of those kinds: it found each planted error of the "
            f"shell{'' if part == 'streamed' else ', and none outside it'}."
        )
        return replace(result, checked=checked, interpreted=count)
    number, case = wrong
    failures = (_through_gates(netlist, params, part, state) for state in case.states)
    failure = next(filter(None, failures), None)
    checked = (
        f"The program fails in the IR interpreter on syndrome {number:,} of {count:,} from seed "
        f"{seed} ({case.kind}), {'and so do the gates' if failure else 'but the gates do not'}."
    )
    return replace(
        result,
        verdict="failed",
        checked=checked,
        counterexample=failure,
        interpreted=number,
        lowering=result.lowering if failure else "failed",
    )
