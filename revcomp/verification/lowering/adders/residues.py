"""The residue of a sum of terms in too many elements to run all their values.

Each term is in one or two elements, its group, and is run on all their values. Adders sum the
terms, and `sums` undoes them. The gates after a cut through those adders reduce the total, and are
run on every pattern of the cut that the terms can add up to. How the cut is found is guesswork,
on which the proof does not rest.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from revcomp.verification.lowering.adders import enumeration
from revcomp.verification.lowering.adders.enumeration import Column, Polynomial, Source, plane_of
from revcomp.verification.lowering.adders.graph import Graph, Step
from revcomp.verification.lowering.adders.sums import Form, Network, form_of

Group = tuple[int, ...]

_WIDEST_CUT, _MOST_CUTS, _BATCH_BITS = 29, 12, 18
_DIGITS = np.arange(256)[:, None] >> np.arange(8) & 1


def _groups(together: Iterable[Group], atoms: Iterable[int]) -> dict[int, Group]:
    """The finest groups that split none of `together`."""
    groups: dict[int, Group] = {atom: (atom,) for atom in atoms}
    for term in together:
        merged = tuple(sorted({other for atom in term for other in groups[atom]}))
        groups |= dict.fromkeys(merged, merged)
    return groups


def _outputs(graph: Graph, step: Step) -> list[int]:
    made = [step.sum] if step.carry is None else [step.sum, step.carry]
    return [bit for bit in made if graph.steps.get(bit & -2) is step]


def _steps_to(graph: Graph, word: Sequence[int]) -> list[Step]:
    found, waiting = set(), list(word)
    while waiting:
        if (step := graph.steps.get(waiting.pop() & -2)) and step not in found:
            found.add(step)
            waiting += step.inputs
    return sorted(found, key=lambda step: step.order)


def _run(graph: Graph, steps: Iterable[Step], planes: dict[int, int], ones: int) -> None:
    """Add the planes of the steps' outputs, by even bit."""
    planes[0] = 0
    for step in steps:
        a, b, c, *_ = *(planes[bit & -2] ^ ones * (bit & 1) for bit in step.inputs), 0
        for bit in _outputs(graph, step):
            plane = a ^ b ^ c if bit == step.sum else a & b | c & (a | b)
            planes[bit & -2] = plane ^ ones * (bit & 1)


class _Term:
    """Some bits of one group, on every value of its elements."""

    def __init__(self, graph: Graph, bits: list[int], sources: Sequence[Source]) -> None:
        self.bits, self.shape, rows = bits, [count for _, count in sources], []
        for columns, planes in enumeration.batches(graph, bits, sources):
            digits = [enumeration.digits(plane, len(columns[0])) for plane in planes]
            rows.append(np.packbits(digits, axis=0, bitorder="little"))
        self._bytes = np.hstack(rows)

    def sum(self, form: Mapping[int, int]) -> Column:
        """Its part of a form, without the constant term."""
        weights = np.array([*(form.get(bit, 0) for bit in self.bits), *[0] * 7], np.int64)
        total = np.zeros(self._bytes.shape[1], np.int64)
        for at, row in enumerate(self._bytes):
            total += (_DIGITS @ weights[8 * at : 8 * at + 8])[row]
        return total


class _Sum:
    """A bit is local if it depends on one group alone. The adders' inputs are local."""

    def __init__(
        self,
        graph: Graph,
        word: Sequence[int],
        p: int,
        atoms: dict[int, Source],
        claim: Polynomial,
        groups: Mapping[int, Group],
    ) -> None:
        self._graph, self._word, self._p, self._claim = graph, word, p, claim
        self._local = {bit: groups[atom] for atom, (bits, _) in atoms.items() for bit in bits}
        self._at_zero = dict.fromkeys(self._local, 0)
        steps, self._mixed = _steps_to(graph, word), list[Step]()
        _run(graph, steps, self._at_zero, 1)
        for step in steps:
            owners = {self._local.get(bit & -2) for bit in step.inputs if bit > 1}
            if len(owners) == 1 and (owner := owners.pop()):
                self._local |= {bit & -2: owner for bit in _outputs(graph, step)}
            else:
                self._mixed.append(step)
        read = {bit & -2 for bits in (word, *(s.inputs for s in self._mixed)) for bit in bits}
        self._terms = {
            group: _Term(
                graph,
                [0, *sorted(bit for bit in read if self._local.get(bit) == group)],
                [atoms[atom] for atom in group],
            )
            for group in sorted({*groups.values()})
        }
        self._network = Network(graph, self._local, self._largest)

    def _largest(self, form: Form) -> int:
        if sum(abs(weight) for bit, weight in form.items() if bit) >> 62:
            return 1 << 62
        return form.get(0, 0) + sum(int(term.sum(form).max()) for term in self._terms.values())

    def first_added(self) -> Group:
        """The atoms that meet in the first adder."""
        inputs = [bit & -2 for step in self._mixed[:1] for bit in step.inputs]
        return tuple(atom for bit in inputs for atom in self._local.get(bit, ()))

    def holds(self) -> bool:
        """The cut is after the last adder of a local bit, unless a low bit skipped the adders."""
        ends = [
            at
            for at, step in enumerate(self._mixed, 1)
            if any(bit & -2 in self._local for bit in step.inputs)
        ]
        return any(map(self._holds_at, ends[: -_MOST_CUTS - 1 : -1]))

    def _holds_at(self, end: int) -> bool:
        graph, below, above = self._graph, self._mixed[:end], self._mixed[end:]
        read = {bit & -2 for bits in (self._word, *(s.inputs for s in above)) for bit in bits}
        read -= {0, *(bit & -2 for step in above for bit in _outputs(graph, step))}
        column = self._columns(below)
        cut = [bit for step in below for bit in _outputs(graph, step) if bit & -2 in read]
        if not cut or len(read) > _WIDEST_CUT or not all(bit & -2 in column for bit in cut):
            return False
        lowest = min(column[bit & -2] for bit in cut)
        weights = {bit: 1 << column[bit & -2] - lowest for bit in cut}
        top, total = max(weights.values()), form_of(weights.items())
        weights |= {bit: 0 for bit in sorted(read) if bit in self._local}
        if top >> _WIDEST_CUT:
            return False
        # The total is exact, or else wraps around its top column.
        for modulus in (4 * top, 2 * top):
            if (form := self._network.congruent(total, modulus)) is not None:
                form = {bit: weight % modulus for bit, weight in form.items()}
                if self._reduces(above, weights, form, modulus):
                    return True
        return False

    def _columns(self, steps: Sequence[Step]) -> dict[int, int]:
        """Of the bits that are not local: a sum is in its inputs' column, a carry in the next."""
        links = defaultdict(list)
        for step in steps:
            for bit in (*step.inputs, step.carry or 0):
                if bit > 1 and bit & -2 not in self._local:
                    links[step.sum & -2].append((bit & -2, int(bit == step.carry)))
                    links[bit & -2].append((step.sum & -2, -int(bit == step.carry)))
        waiting = [steps[-1].sum & -2]
        column = {waiting[0]: 0}
        while waiting:
            for other, shift in links[bit := waiting.pop()]:
                if other not in column:
                    column[other] = column[bit] + shift
                    waiting.append(other)
        return column

    def _result(self, above: Sequence[Step], cut: Mapping[int, int], states: int) -> list[int]:
        """The planes of the word, from those of the cut."""
        ones = (1 << states) - 1
        planes = {bit & -2: plane ^ ones * (bit & 1) for bit, plane in cut.items()}
        _run(self._graph, above, planes, ones)
        return [planes[bit & -2] ^ ones * (bit & 1) for bit in self._word]

    def _slopes(self, above: Sequence[Step], zero: Mapping[int, int]) -> dict[int, int]:
        """What each bit of the cut seems to add to the word mod p, near its values at `zero`."""
        states = len(zero) + 1
        cut = {bit: zero[bit] * ((1 << states) - 1) ^ 2 << at for at, bit in enumerate(zero)}
        planes = self._result(above, cut, states)
        base, *near = (
            sum((x >> at & 1) << i for i, x in enumerate(planes)) for at in range(states)
        )
        return {b: (x - base) * (-1) ** zero[b] % self._p for b, x in zip(zero, near, strict=True)}

    def _reduces(
        self, above: Sequence[Step], weights: dict[int, int], form: Form, modulus: int
    ) -> bool:
        """Whether the word is the claim, if the cut's weighted sum is congruent to `form`.

        With every element at zero that sum is `start`. The groups raise it by `rise` in all, mod
        `modulus`, and the claim by `scale` * `rise` plus what the cut's local bits add, mod p.
        """
        p, zero = self._p, {bit: self._at_zero[bit & -2] ^ bit & 1 for bit in weights}
        start, slopes = sum(weights[bit] * zero[bit] for bit in zero), self._slopes(above, zero)
        scale = slopes[next(bit for bit in weights if weights[bit] == 1)]
        direct = {bit: slopes[bit] * (not weights[bit]) for bit in weights}
        least = most = 0
        for group, term in self._terms.items():
            values = dict(zip(group, np.indices(term.shape, sparse=True)[::-1], strict=True))
            claim = {t: factor for t, factor in self._claim.items() if t and t[0] in group}
            wanted = np.zeros(term.shape, np.int64) + enumeration.value_of(claim, values, p)
            added, part = term.sum(direct), term.sum(form)
            wanted = (wanted.ravel() - added + added[0]) % p
            rise = (part - part[0]) % modulus
            rise -= modulus * (rise * scale % p != wanted)
            if (rise * scale % p != wanted).any():
                return False
            least, most = least + int(rise.min()), most + int(rise.max())
        if most - least >= modulus:
            return False
        constant = self._claim.get((), 0) + scale * least
        constant -= sum(direct[bit] * zero[bit] for bit in zero)
        size = min(len(weights), _BATCH_BITS)
        bits, low = list(weights), np.arange(1 << size)[:, None] >> np.arange(size) & 1
        planes = [plane_of(digit) for digit in low.T]
        sums, adds = (low @ [each[bit] for bit in bits[:size]] for each in (weights, direct))
        ones = (1 << len(low)) - 1
        for pattern in range(1 << len(bits) - size):
            high = [bit for at, bit in enumerate(bits[size:]) if pattern >> at & 1]
            rise = (sums + (sum(map(weights.__getitem__, high)) - start - least)) % modulus
            if not (possible := plane_of(rise <= most - least)):
                continue
            cut = dict(zip(bits, planes, strict=False))
            cut |= {bit: ones * (bit in high) for bit in bits[size:]}
            wanted = (scale * rise + adds + (sum(map(direct.__getitem__, high)) + constant)) % p
            if enumeration.differences(self._result(above, cut, len(low)), wanted) & possible:
                return False
        return True


def residue(
    graph: Graph, word: Sequence[int], p: int, atoms: dict[int, Source], most: int
) -> Polynomial | None:
    """As `enumeration.residue`, but no group may have more than `most` values."""
    claim = enumeration.guess(graph, word, p, atoms)
    read = {bit & -2 for step in _steps_to(graph, word) for bit in step.inputs}
    if read - graph.steps.keys() - {0, *(bit for bits, _ in atoms.values() for bit in bits)}:
        return None  # it was made by way of bits that cancel
    together = list(claim)
    # A short first term can repeat its bits, which hides the first adder. Then that joins a group.
    for _ in range(2):
        groups = _groups(together, atoms)
        largest = max(map(len, groups.values()))
        if largest == len(atoms) or p**largest > most:
            break
        total = _Sum(graph, word, p, atoms, claim, groups)
        if total.holds():
            return claim
        together.append(total.first_added())
    return None
