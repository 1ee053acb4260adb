"""Undo a network of adders: write a weighted sum of its outputs as one of its inputs."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Callable, Container, Iterable

from revcomp.verification.lowering.adders.graph import Graph, Step

# The weight of each even bit. That of ZERO is the constant term.
Form = dict[int, int]

# Bounds halve their weights at each carry and round up, so they start from this.
_UNIT = 1 << 32


def form_of(terms: Iterable[tuple[int, int]]) -> Form:
    """Of (bit, weight) pairs."""
    form: Form = defaultdict(int)
    for bit, weight in terms:
        _add(form, bit, weight)
    return form


def _add(form: Form, bit: int, weight: int) -> None:
    if bit & 1:
        form[0] += weight
    if bit > 1:
        form[bit & -2] += -weight if bit & 1 else weight


class _StuckError(Exception):
    pass


class Network:
    """The steps of a graph down to `inputs`, whose weighted sums are at most `largest(form)`."""

    def __init__(self, graph: Graph, inputs: Container[int], largest: Callable[[Form], int]):
        self._steps, self._inputs, self._largest = graph.steps, inputs, largest

    def congruent(self, form: Form, modulus: int) -> Form | None:
        """A form in the inputs that is congruent to this one."""

        def weight(step: Step, of_sum: int, of_carry: int) -> int:
            if (of_carry - 2 * of_sum) % modulus and not self._never_carries(step):
                raise _StuckError
            return of_sum % modulus

        try:
            return self._undone(form, weight)
        except _StuckError:
            return None

    def _never_carries(self, step: Step) -> bool:
        """s sum + c carry is at most w (sum + 2 carry), if w is at least s and c / 2."""
        form = form_of((bit, _UNIT) for bit in step.inputs)
        bound = self._undone(form, lambda _, of_sum, of_carry: max(of_sum, -(-of_carry // 2)))
        return self._largest(bound) < 2 * _UNIT

    def _undone(self, start: Form, weight: Callable[[Step, int, int], int]) -> Form:
        """From the last step back, put `weight` times its inputs in place of its outputs."""
        form = defaultdict(int, start)
        waiting: list[tuple[int, int]] = []

        def wait_for(bits: Iterable[int]) -> None:
            for bit in bits:
                if bit and bit not in self._inputs:
                    if bit not in self._steps:
                        raise _StuckError
                    heapq.heappush(waiting, (-self._steps[bit].order, bit))

        def take(bit: int | None, step: Step) -> int:
            if bit is None or self._steps.get(bit & -2) is not step:
                return 0
            found = form.pop(bit & -2, 0)
            form[0] += found * (bit & 1)
            return -found if bit & 1 else found

        wait_for(form)
        while waiting:
            if (bit := heapq.heappop(waiting)[1]) in form:
                step = self._steps[bit]
                if factor := weight(step, take(step.sum, step), take(step.carry, step)):
                    for given in step.inputs:
                        _add(form, given, factor)
                    wait_for(given & -2 for given in step.inputs)
        return form
