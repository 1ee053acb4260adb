"""Plain gates, run on symbols for elements of F_p."""

from __future__ import annotations

import math
from collections.abc import Sequence

from revcomp.netlist.module import Table
from revcomp.verification.lowering.adders import enumeration, residues
from revcomp.verification.lowering.adders.enumeration import Polynomial, Source
from revcomp.verification.lowering.adders.graph import ONE, ZERO, Graph

_FEW_STATES, MOST_STATES = 1 << 16, 1 << 25


class Gates:
    """Equal bits are equal functions. None and False show nothing."""

    ZERO, ONE = ZERO, ONE

    def __init__(self, p: int) -> None:
        self._p, self._graph = p, Graph()
        self._atoms: list[Source] = []
        self._atom_of: dict[int, int] = {}

    def element(self) -> tuple[int, list[int]]:
        """A new atom, which is any residue below p, and its bits, lowest first."""
        word = [self._graph.free() for _ in range((self._p - 1).bit_length())]
        self._atom_of |= dict.fromkeys(word, len(self._atoms))
        self._atoms.append((tuple(word), self._p))
        return len(self._atoms) - 1, word

    def bit(self) -> int:
        """A new bit, about which nothing is known."""
        return self._graph.free()

    def run(self, rows: Table, wires: list[int]) -> bool:
        """Apply gates in place, and say whether all their marks are proved."""
        return self._zero(self._graph.run(rows, wires))

    def residue(self, word: Sequence[int]) -> Polynomial | None:
        """A polynomial in the atoms, of degree at most 2, whose least residue is the word."""
        atoms, others = self._sources(word)
        if others:
            return None
        graph, p, states = self._graph, self._p, self._p ** len(atoms)
        many = len(atoms) > 1 and states > _FEW_STATES
        if many and (found := residues.residue(graph, word, p, atoms, MOST_STATES)) is not None:
            return found
        return enumeration.residue(graph, word, p, atoms) if states <= MOST_STATES else None

    def equal(self, first: Sequence[int], second: Sequence[int]) -> bool:
        """Whether two words of one width are proved equal."""
        return self._zero([self._graph.xor(a, b) for a, b in zip(first, second, strict=True)])

    def _zero(self, bits: Sequence[int]) -> bool:
        if not any(bits):
            return True
        atoms, others = self._sources(bits)
        sources = [*atoms.values(), *others]
        few = math.prod(count for _, count in sources) <= MOST_STATES
        return few and enumeration.always_zero(self._graph, bits, sources)

    def _sources(self, bits: Sequence[int]) -> tuple[dict[int, Source], list[Source]]:
        """The atoms and the other free bits that `bits` depend on."""
        free = [node for node in self._graph.cone(bits) if node not in self._graph.factors]
        atoms = sorted({self._atom_of[bit] for bit in free if bit in self._atom_of})
        others: list[Source] = [([bit], 2) for bit in free if bit not in self._atom_of]
        return {atom: self._atoms[atom] for atom in atoms}, others
