"""Every method of `verify`, on indexers over GF(4), GF(8) and GF(16)."""

import functools
import random

import pytest
from adders import with_rare_flip
from counting import interrupt_halfway

from revcomp import InputError, Params, check_equivalence, compile_circuit, verify
from revcomp.verification.sampled.kinds import kinds_of

compiled = functools.cache(compile_circuit)

TINY = Params(field=4, m=4, n=3, ell=2, sigma=1)
UNUSUAL = Params(field=16, modulus=31, m=6, n=4, ell=3, points=[9, 0, 15, 2, 7, 12])
# In the order of t = 2 ell - n, which is 0, 1 or 2. A whole field holds the point 0.
CASES = [
    *((Params(field=4, m=4, n=2, ell=1, sigma=1), name) for name in ("bm", "gs")),
    (Params(field=8, modulus=13, m=8, n=6, ell=3, sigma=3), "bm"),
    (Params(field=16, modulus=31, m=16, n=4, ell=2, sigma=2), "bm"),
    *((TINY, name) for name in ("wu", "gs", "cover")),
    *((Params(field=8, m=8, n=5, ell=3, sigma=3), name) for name in ("wu", "cover")),
    (Params(field=8, m=6, n=3, ell=2), "gs"),
    (Params(field=16, m=7, n=3, ell=2, sigma=1), "cover"),
    (Params(field=8, m=8, n=6, ell=4, sigma=2), "wu"),
    *((UNUSUAL, name) for name in ("wu", "gs", "cover")),
]


@pytest.mark.parametrize(("params", "decoder"), CASES, ids=str)
def test_the_indexer_is_verified_on_all_basis_states(params, decoder):
    netlist = compiled(params, decoder=decoder)
    result = verify(netlist, params, jobs=1)
    assert (result.verdict, netlist.metadata["decoder"]) == ("verified", decoder)
    assert f"all 2^{sum(params.register_widths('indexer').values())} basis states" in result.checked
    assert "invalid" not in result.checked


@pytest.mark.parametrize("method", ["exhaustive", "compositional"])
@pytest.mark.parametrize("part", ["indexer", "decoder"])
def test_both_methods_tell_the_moduli_apart(method, part):
    ours, other = (Params(field=8, modulus=modulus, m=3, n=2, ell=2) for modulus in (13, 11))
    netlist = compiled(ours, part=part)
    results = [verify(netlist, params, part=part, method=method) for params in (ours, other)]
    assert [(r.verdict, r.method) for r in results] == [("verified", method), ("failed", method)]


def test_a_fault_on_one_error_is_found():
    result = verify(with_rare_flip(compiled(TINY), 0b10_01_11_00, 8, 14), TINY)
    assert (result.verdict, result.counterexample.input["err"]) == ("failed", 0b10_01_11_00)


def test_samples_take_every_kind_but_invalid_encodings():
    params = Params(field=32, m=32, n=21, ell=12, sigma=1)
    kinds = kinds_of(params, random.Random(0))
    assert "invalid encoding" not in kinds
    assert {"bunched in cosets", "error at the point 0", "last discrepancy zero"} <= set(kinds)
    options = {"part": "decoder", "samples": len(kinds), "prove_modules": False}
    netlist = compile_circuit(params, part="decoder")
    result = verify(netlist, params, **options)
    assert result.verdict == "sampled"
    assert all(f"{kind}: 1" in result.checked for kind in kinds)
    other = Params(**params.to_dict() | {"modulus": 41})
    assert verify(netlist, other, **options).verdict == "failed"


def test_a_checkpoint_resumes_only_under_its_modulus(tmp_path):
    netlist, path = compiled(UNUSUAL, decoder="wu"), tmp_path / "run.json"
    with pytest.raises(KeyboardInterrupt):
        verify(netlist, UNUSUAL, checkpoint=path, progress=interrupt_halfway)
    other = Params(**UNUSUAL.to_dict() | {"modulus": 19})
    with pytest.raises(InputError, match="modulus is 31 there and 19 here"):
        verify(netlist, other, checkpoint=path, resume=True)
    assert verify(netlist, UNUSUAL, checkpoint=path, resume=True).verdict == "verified"


def test_two_decoders_are_equivalent_by_their_specification():
    result = check_equivalence(*(compiled(UNUSUAL, decoder=name) for name in ("wu", "cover")))
    assert (result.verdict, result.method) == ("equivalent", "specification")
    assert "field=16, modulus=31" in result.checked
