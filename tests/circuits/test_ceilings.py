"""Costs may fall but not rise. After a saving, lower its ceiling here."""

import pytest

import revcomp
from revcomp import Params

# (p, m, n, ell), part, decoder, optimize, toffoli_measured, qubits
CEILINGS = [
    ((5, 4, 3, 2), "indexer", "auto", "toffoli", 2_549, 260),
    ((7, 7, 5, 3), "indexer", "auto", "toffoli", 6_206, 498),
    ((7, 7, 5, 3), "indexer", "auto", "qubits", 18_259, 220),
    ((7, 6, 3, 2), "indexer", "gs", "toffoli", 40_567, 1_095),
    ((7, 7, 4, 3), "indexer", "cover", "toffoli", 19_486, 1_815),
    ((11, 10, 7, 4), "indexer", "auto", "toffoli", 20_063, 936),
    ((67, 66, 32, 16), "decoder", "bm", "toffoli", 429_820, 2_341),
    ((67, 66, 42, 23), "indexer", "wu", "toffoli", 4_615_947, 7_990),
    ((67, 66, 42, 23), "indexer", "wu", "qubits", 16_488_365, 4_216),
]


@pytest.mark.parametrize(("code", "part", "decoder", "optimize", "toffolis", "qubits"), CEILINGS)
def test_ceilings(code, part, decoder, optimize, toffolis, qubits):
    params = Params(*code[:3], ell=code[3], padding="tight" if part == "decoder" else "paper")
    netlist = revcomp.compile_circuit(params, part=part, decoder=decoder, optimize=optimize)
    assert netlist.counts.toffoli_measured <= toffolis
    assert netlist.qubits <= qubits
