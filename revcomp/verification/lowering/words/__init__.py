"""Exact proofs of the long kernels of a prime field, from the contracts of their leaves.

The module runs once on symbols (`walk`). A word of bits is known as the least residue of a
polynomial mod p in the operands or, between the leaves of a long sum, as an integer with such a
residue and a bound (`values`). A call of a leaf acts on these by its contract (`leaves`), and
`adders` finds the polynomial of a word that plain gates have made. At the end, each result must
have the polynomial of the module's own contract (`meanings`). An inverse must go through the
states of Euclid's algorithm (`euclid`).
"""

from __future__ import annotations

from functools import partial

from revcomp.netlist import Module
from revcomp.verification.lowering.adders.gates import MOST_STATES
from revcomp.verification.lowering.deduction import Deduction, Purposes
from revcomp.verification.lowering.words import euclid, meanings, walk
from revcomp.verification.lowering.words.leaves import RULES

# Estimated seconds.
_PER_MODULE, _PER_WIRE, _PER_CALL, _PER_PASSED_WIRE, _PER_GATE = 5e-3, 1e-5, 8e-5, 1e-7, 3e-5
# Toffolis outside the leaves, for each bit of p, that may be mere masks and tests.
_FEW_PER_BIT = 16


def _leaves(module: Module, p: int, purposes: Purposes) -> Purposes:
    """The callees that are taken by their contracts. The gates of the others are run."""
    claimed = {callee: purposes[callee] for callee in module.callees if callee in purposes}
    known = dict.fromkeys([*RULES, *euclid.STEPS], p) | {"gcd_step": (p - 1).bit_length()}
    if all(purpose.operation != "add_multiple" for purpose in claimed.values()):
        del known["divide"]  # plain gates have made its total, which then has no known bound
    return {
        callee: purpose
        for callee, purpose in claimed.items()
        if purpose.operation in known and purpose.arguments[0] == known[purpose.operation]
    }


def prover(module: Module, purposes: Purposes) -> Deduction | None:
    purpose = purposes[module]
    if not (p := meanings.prime_of(purpose)):
        return None
    leaves = _leaves(module, p, purposes)
    if any(callee.callees for callee in module.callees if callee not in leaves):
        return None
    if purpose.operation == "inverse" and not leaves:
        return None
    seconds = _PER_MODULE + module.width * _PER_WIRE
    gates, toffolis = module.counts.gates, module.counts.toffoli  # less those of the leaves
    for callee, forward, inverse in module.call_counts():
        seconds += (forward + inverse) * (_PER_CALL + callee.width * _PER_PASSED_WIRE)
        if callee in leaves:
            gates -= (forward + inverse) * callee.counts.gates
            toffolis -= (forward + inverse) * callee.counts.toffoli
    if p > MOST_STATES and toffolis > _FEW_PER_BIT * p.bit_length():
        return None  # its own gates do arithmetic, on elements with too many values to run
    holds = partial(walk.holds, module, purpose, p, leaves)
    return Deduction(seconds + gates * _PER_GATE, leaves, holds)
