"""Each gradient stage, run from its gates, against a reference computed here."""

import math

import galois
import numpy as np
import pytest

import revcomp
from revcomp.costs import gate_counts
from revcomp.errors import InputError, TooLargeError
from revcomp.opi.instances import Instance
from revcomp.quantum import Call, Gate, Sketch
from revcomp.quantum.sparse import SparseSimulator
from revcomp.quantum.state import State
from revcomp.sampler.gradient import GradientKit
from revcomp.sampler.gradient import kit as kit_module
from revcomp.sampler.gradient.register import Register, Stage, rounding
from revcomp.sampler.gradient.tables import lookup
from revcomp.sampler.precision import Budget

BUDGET = Budget(0.01, 0.5)
ROUNDING = 1e-11


class Kickback(SparseSimulator):
    """Holds the gradient at one number, and turns what a module adds to it into the phase."""

    def __init__(self, gradient, held):
        super().__init__()
        self.gradient, self.held = gradient, held

    def _permute(self, state, module, wires, inverse):
        if not set(wires.tolist()) & set(self.gradient):
            return super()._permute(state, module, wires, inverse)
        state.write(self.gradient, np.full(len(state), self.held))
        super()._permute(state, module, wires, inverse)
        added = state.read(self.gradient).astype(np.int64) - self.held
        state.amplitudes = state.amplitudes * np.exp(2j * np.pi * added / 2 ** len(self.gradient))
        return state.write(self.gradient, np.zeros(len(state)))


def columns(simulator, block, ports, inputs):
    """Column j is what the ports hold after input j, where all other wires are zero."""
    state = State.batch(len(inputs))
    state.write(range(ports), list(inputs))
    simulator.apply(state, Call(block, np.arange(block.width, dtype=np.int32)))
    assert not simulator.faults
    state.keep(~state.any_set(range(ports, block.width)))
    found = np.zeros((1 << ports, len(inputs)), complex)
    np.add.at(found, (state.read(range(ports)), state.tags), state.amplitudes)
    return found


def distance(found, wanted):
    """In operator norm, up to one phase, counting what leaked to other wires."""
    wanted = np.pad(wanted, ((0, len(found) - len(wanted)), (0, 0)))
    gap = found * np.exp(-1j * np.angle(np.vdot(wanted, found))) - wanted
    leaked = np.eye(found.shape[1]) - found.conj().T @ found
    return math.sqrt(max(0, np.linalg.eigvalsh(gap.conj().T @ gap + leaked).max() - 1e-14))


def error_of(kit, block, ports, inputs, wanted):
    assert not block.counts[Gate.RY] + block.counts[Gate.RZ]
    bits = kit.register.bits
    gradient = list(range(ports, ports + bits))
    helds = 0, int(np.random.default_rng(ports).integers(1 << bits))
    return max(
        distance(columns(Kickback(gradient, held), block, ports, inputs), wanted) for held in helds
    )


def kit_of(order, sizes, budget=BUDGET, ell=None):
    generator = np.random.default_rng(order)
    sets = [generator.choice(order, size, replace=False).tolist() for size in sizes]
    instance = Instance(field=order, n=len(sizes) - 1, sets=sets)
    params = revcomp.Params(field=instance.field, m=instance.m, n=instance.n, ell=ell)
    return GradientKit(instance, params, budget), instance


def fourier_matrix(instance):
    if not instance.modulus:
        return np.fft.fft(np.eye(instance.p), norm="ortho")
    field = galois.GF(instance.p, irreducible_poly=instance.modulus, compile="python-calculate")
    traces = np.array((field.elements[:, None] * field.elements).field_trace(), int)
    return (-1.0) ** traces / math.sqrt(instance.p)


def shell_error(kit, instance):
    weights = np.array([0, 3, -1, 4, 1, 5]) / math.sqrt(52)
    return error_of(kit, kit.shell(weights), 3, [0], weights[:, None])


def dicke_error(kit, instance):
    total = 0
    for left in range(1, instance.m + 1):
        weights = np.arange(min(left, 5) + 1)
        wanted = np.zeros((16, len(weights)))
        wanted[weights, weights] = np.sqrt(1 - weights / left)
        wanted[weights + 8, weights] = np.sqrt(weights / left)
        total += error_of(kit, kit.dicke_step(left, 5), 4, weights, wanted)
    return total


def local_error(kit, instance):
    total, matrix = 0, fourier_matrix(instance)
    for point, members in enumerate(instance.sets):
        g = np.isin(np.arange(instance.p), members) - len(members) / instance.p
        wanted = np.zeros((2 * instance.p, 2), complex)
        wanted[0, 0], wanted[1::2, 1] = 1, matrix @ g / np.linalg.norm(g)
        total += error_of(kit, kit.local_state(point), 1 + instance.field.width, [0, 1], wanted)
    return total


def transform_error(kit, instance):
    width, inputs = instance.field.width, range(instance.p)
    return instance.n * error_of(kit, kit.transform(), width, inputs, fourier_matrix(instance))


MEASURES = {
    "shell": shell_error,
    "dicke": dicke_error,
    "local_states": local_error,
    "inverse_qft": transform_error,
}


@pytest.mark.parametrize("kind", MEASURES)
@pytest.mark.slow
def test_a_stage_is_within_its_error_and_a_coarse_angle_is_not(kind):
    kit, instance = kit_of(13, range(1, 12), ell=5)
    assert MEASURES[kind](kit, instance) <= kit.errors[kind]
    kit.bits[kind] -= 4
    assert MEASURES[kind](kit, instance) > kit.errors[kind]


@pytest.mark.parametrize("order", [3, 5, 17, 31, 8])
@pytest.mark.slow
def test_the_transform_of_each_field(order):
    kit, instance = kit_of(order, [1, 2])
    assert transform_error(kit, instance) <= kit.errors["inverse_qft"] + ROUNDING


@pytest.mark.parametrize(
    ("order", "sizes"), [(16, [1, 4, 7, 8, 12, 15]), (4, [1, 2, 3]), (11, [1, 5, 6, 9])]
)
@pytest.mark.slow
def test_amplified_states_of_any_density(order, sizes, monkeypatch):
    monkeypatch.setattr(kit_module, "MAX_TREE_ENTRIES", 0)
    kit, instance = kit_of(order, sizes)
    assert local_error(kit, instance) <= kit.errors["local_states"]
    coarse, _ = kit_of(order, sizes)
    coarse.bits["local_states"] -= 8
    if order > 4:
        assert local_error(coarse, instance) > kit.errors["local_states"]


@pytest.mark.parametrize("order", [4, 8, 32])
def test_half_a_binary_field_is_exact(order):
    kit, instance = kit_of(order, [order // 2] * 3)
    assert kit.errors["local_states"] == 0
    assert local_error(kit, instance) < 1e-7
    assert gate_counts(kit.local_state(0))["toffoli_measured"] < 2.2 * math.sqrt(order)


def test_the_prepared_register_is_the_gradient():
    kit, _ = kit_of(4, [2, 2], Budget(0.2, 0.5))
    block, size = kit.prepare(), 1 << kit.register.bits
    assert not block.counts[Gate.RY] + block.counts[Gate.RZ]
    wanted = np.exp(-2j * np.pi * np.arange(size) / size)[:, None] / math.sqrt(size)
    found = columns(SparseSimulator(), block, kit.shared, [0])
    assert 0 < 2 * distance(found, wanted) <= kit.errors["gradient"]


def test_a_rotation_with_the_register_itself_simulated():
    register, angles = Register(8), np.array([0.3, 1.1, 2.9, -0.7])
    stage = Stage("rotation", 3, register, 7)
    stage.rotate(angles, [0, 1], 2)
    rotation, gradient = stage.finish(), register.prepare(1e-4)
    whole = Sketch("whole", 3 + register.width)
    whole.call(gradient, stage.shared)
    whole.call(rotation, range(whole.top))
    whole.call(gradient, stage.shared, inverse=True)
    wanted = np.vstack([np.diag(np.cos(angles)), np.diag(np.sin(angles))])
    found = columns(SparseSimulator(), whole.finish(), 3, range(4))
    assert distance(found, wanted) <= rounding(7) + 2e-4


@pytest.mark.parametrize(("count", "width"), [(2, 3), (37, 1), (300, 5), (1024, 40)])
def test_a_lookup_gives_its_entries_and_is_erased_for_free(count, width):
    values = np.random.default_rng(count).integers(1 << width, size=count)
    digits = (count - 1).bit_length()
    table = lookup(digits, values, width)
    state, simulator = State.batch(count), SparseSimulator()
    state.write(range(digits), np.arange(count))
    for module in table:
        simulator.apply(state, Call(module, np.arange(module.width)))
        assert module.counts.unmarked == module.counts.unands == 0
    assert not simulator.faults
    assert state.read(table[1].sums).tolist() == values.tolist()


@pytest.mark.parametrize("budget", [BUDGET, Budget(0.4, 0.5), Budget(1e-6, 1 / 64)])
@pytest.mark.parametrize("order", [7, 64, 521])
def test_the_errors_fit_the_budget(order, budget):
    errors = dict(kit_of(order, [1, 3, 3, 5, order // 2], budget)[0].errors)
    assert errors.pop("inverse_qft") <= budget.final
    assert 0 < sum(errors.values()) <= budget.epsilon


def test_what_cannot_be_built_is_refused(monkeypatch):
    with pytest.raises(InputError, match="--eta needs angles of"):
        kit_of(7, [3] * 4, Budget(1e-14, 0.5))
    monkeypatch.setattr(kit_module, "MAX_DICKE_ENTRIES", 5)
    with pytest.raises(TooLargeError, match="Dicke steps"):
        kit_of(7, [3] * 4)


@pytest.mark.parametrize("order", [5, 4])
@pytest.mark.slow
def test_the_whole_sampler_is_within_the_budget_of_the_one_with_rotations(order):
    instance = revcomp.random_instance(field=order, m=order - 1, n=order - 2, seed=1)
    states = []
    for gates in "rotations", "gradient":
        sampler = revcomp.build_sampler(instance, weights="optimal", gates=gates)
        spare = 0 if instance.modulus else 2
        simulator, state = Kickback(list(sampler.shared)[: len(sampler.shared) - spare], 5), State()
        for name, block in sampler.stages.items():
            if "gradient" not in name:
                simulator.apply(state, Call(block, np.arange(block.width, dtype=np.int32)))
        assert not simulator.faults
        ports = sampler.top.width - sampler.ancillas
        state.keep(~state.any_set(range(ports, sampler.top.width)))
        states.append(dict(zip(state.read(range(ports)).tolist(), state.amplitudes, strict=True)))
    assert not sampler.top.counts[Gate.RY] + sampler.top.counts[Gate.RZ]
    exact, rounded = states
    overlap = abs(sum(value.conjugate() * rounded.get(key, 0) for key, value in exact.items()))
    assert 2 - 2 * overlap <= (sampler.budget.epsilon + sampler.budget.final) ** 2
