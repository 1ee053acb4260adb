"""What a module must do, from its recorded purpose."""

from __future__ import annotations

from revcomp.netlist.source import Purpose
from revcomp.verification.lowering.contracts import binary, prime
from revcomp.verification.lowering.contracts.contract import Contract
from revcomp.verification.lowering.contracts.kernels import kernel_contract

_LEAVES = prime.LEAVES | binary.LEAVES


def contract_of(purpose: Purpose) -> Contract:
    if purpose.operation in _LEAVES:
        return _LEAVES[purpose.operation](*purpose.arguments)
    return kernel_contract(purpose.operation, *purpose.arguments)
