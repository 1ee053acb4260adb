"""Check the gates of a netlist against the specification of its part."""

from revcomp.verification.dispatch import verify
from revcomp.verification.lowering.module_proofs import check_modules
from revcomp.verification.method_choice import check_size
from revcomp.verification.specification import expected_registers
from revcomp.verification.verdict import Counterexample, Parts, Verification

__all__ = [
    "Counterexample",
    "Parts",
    "Verification",
    "check_modules",
    "check_size",
    "expected_registers",
    "verify",
]
