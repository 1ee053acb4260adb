import math

import numpy as np
import pytest
from circuit_pairs import CLIFFORD_T, random_gates, rewritten, whole
from qiskit.quantum_info import Operator

from revcomp.equivalence.paths import forms as forms_module
from revcomp.equivalence.paths.forms import Forms, places
from revcomp.equivalence.paths.lifting import evolved, forms_for, lifted
from revcomp.errors import TooLargeError


def value(form, bits):
    return sum(bits[place] for place in places(form)) % 2


def values(forms, number):
    """The constant, each input and each name, by place."""
    bits = {0: 1} | {place: number >> index & 1 for index, place in enumerate(forms.inputs)}
    for place, products in forms.definitions.items():
        bits[place] = sum(value(a, bits) * value(b, bits) for a, b in products) % 2
    return bits


@pytest.mark.parametrize("seed", range(5))
def test_a_sum_of_products_keeps_its_value(seed):
    rng, forms = np.random.default_rng(seed), Forms(4, 2)
    pool, made = [1, *(1 << place for place in forms.inputs)], []
    for _ in range(60):
        picks = rng.integers(len(pool), size=(rng.integers(1, 4), 4))
        products = [(pool[a] ^ pool[b], pool[c] ^ pool[d]) for a, b, c, d in picks]
        made.append((products, forms.sum_of(products)))
        pool += [made[-1][1]] * (rng.random() < 0.1)
    for bits in (values(forms, number) for number in range(16)):
        for products, form in made:
            assert (
                value(form, bits) == sum(value(a, bits) * value(b, bits) for a, b in products) % 2
            )


def test_products_distribute_and_never_hide_a_path_variable():
    forms, path = Forms(3, 1), 2
    a, b, c = (1 << place for place in forms.inputs)
    assert forms.sum_of([(a, b ^ c)]) == forms.sum_of([(a, b)]) ^ forms.sum_of([(c, a)])
    assert forms.sum_of([(a, b ^ path)]) is None
    assert forms.sum_of([(a, b ^ path), (path, a)]) == forms.sum_of([(a, b)])


def test_names_past_the_memory_limit_are_refused(monkeypatch):
    monkeypatch.setattr(forms_module, "MAX_BYTES", 10)
    with pytest.raises(TooLargeError, match="bytes"):
        Forms(2, 0).sum_of([(2, 4)])


@pytest.mark.parametrize("seed", range(60))
def test_images_are_the_columns_of_the_matrix(seed):
    gates = random_gates(np.random.default_rng(seed), 4, 30, [*CLIFFORD_T, "h", "cx", "cx", "ccx"])
    state = evolved(whole(gates).side(), np.arange(16)[:, None] >> np.arange(4) & 1, math.inf)
    matrix = np.zeros((16, 16), complex)
    matrix[state.read(range(4)), state.tags] = state.amplitudes
    assert np.allclose(matrix, Operator(gates).data)


@pytest.mark.parametrize("seed", range(30))
def test_a_transpiled_circuit_lifts_to_its_permutation_and_phases(seed):
    names = ["x", "cx", "ccx", "ccx", "rccx", "ccz", "t", "cs"]
    gates = rewritten(random_gates(np.random.default_rng(seed), 5, 15, names), CLIFFORD_T, seed % 3)
    side = whole(gates).side()
    forms = forms_for(5, [side])
    total, matrix = lifted(side, forms, math.inf), np.zeros((32, 32), complex)
    assert not total.variables
    for number in range(32):
        bits = values(forms, number)
        row = sum(value(form, bits) << wire for wire, form in enumerate(total.wires))
        eighths = sum(weight * value(form, bits) for form, weight in total.phase.items())
        matrix[row, number] = np.exp(0.25j * math.pi * eighths)
    assert Operator(matrix).equiv(Operator(gates))
