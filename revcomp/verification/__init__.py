"""Check the gates of a netlist against the specification of the indexer or the decoder."""

from revcomp.verification.limits import check_size
from revcomp.verification.result import Counterexample, Verification
from revcomp.verification.specification import expected_registers
from revcomp.verification.verifier import verify

__all__ = ["Counterexample", "Verification", "check_size", "expected_registers", "verify"]
