"""Check the gates of a netlist against the specification of the indexer or the decoder."""

from revcomp.verification.methods import check_size
from revcomp.verification.modules import check_modules
from revcomp.verification.result import Counterexample, Parts, Verification
from revcomp.verification.specification import expected_registers
from revcomp.verification.verifier import verify

__all__ = [
    "Counterexample",
    "Parts",
    "Verification",
    "check_modules",
    "check_size",
    "expected_registers",
    "verify",
]
