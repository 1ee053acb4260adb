"""Costs may not rise unnoticed. After a saving or a trade, move its ceiling here."""

import pytest

import revcomp
from revcomp import Params

# (p, m, n, ell), part, decoder, optimize, toffoli_measured, qubits
CEILINGS = [
    ((5, 4, 3, 2), "indexer", "auto", "toffoli", 1_919, 268),
    ((7, 7, 5, 3), "indexer", "auto", "toffoli", 4_204, 445),
    ((7, 7, 5, 3), "indexer", "auto", "qubits", 26_387, 146),
    ((7, 6, 3, 2), "indexer", "gs", "toffoli", 39_377, 1_101),
    ((7, 7, 4, 3), "indexer", "cover", "toffoli", 17_921, 1_953),
    ((11, 10, 7, 4), "indexer", "auto", "toffoli", 12_276, 810),
    ((67, 66, 32, 16), "decoder", "bm", "toffoli", 275_957, 2_240),
    ((67, 66, 42, 23), "indexer", "wu", "toffoli", 4_772_997, 6_713),
    pytest.param(
        (67, 66, 42, 23), "indexer", "wu", "qubits", 6_908_336, 3_704, marks=pytest.mark.slow
    ),
]


@pytest.mark.parametrize(("code", "part", "decoder", "optimize", "toffolis", "qubits"), CEILINGS)
@pytest.mark.slow
def test_ceilings(code, part, decoder, optimize, toffolis, qubits):
    params = Params(*code[:3], ell=code[3], padding="tight" if part == "decoder" else "paper")
    netlist = revcomp.compile_circuit(params, part=part, decoder=decoder, optimize=optimize)
    assert netlist.counts.toffoli_measured <= toffolis
    assert netlist.qubits <= qubits
