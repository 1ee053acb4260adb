"""Machine code gives what the interpreter gives, faults included."""

import dataclasses
import random

import numpy as np
import pytest

import revcomp
from revcomp import Params
from revcomp.netlist import Kind, Module
from revcomp.netlist.flatten import flatten
from revcomp.simulation import Simulator, hot

MANY = 2**40


@pytest.fixture(scope="module")
def indexer():
    return revcomp.compile_circuit(Params(3, 3, 2))


def assert_alike(netlist, planes, wires=None):
    """Gives the fault planes, after checking that machine code was in use."""
    plain, fast = planes.copy(), planes.copy()
    expected = Simulator(netlist).run(plain, wires)
    simulator = Simulator(netlist, states=MANY)
    found = simulator.run(fast, wires)
    assert any(addresses.any() for addresses, _ in simulator._compiled.values())
    assert np.array_equal(plain, fast) and np.array_equal(expected, found)
    return found


def states(rows, words, seed=0):
    return np.random.default_rng(seed).integers(0, 2**64, (rows, words), np.uint64)


@pytest.mark.parametrize("sizes", [hot._UNIT_SIZES, (300,)], ids=["whole", "modules"])
class TestAgainstTheInterpreter:
    @pytest.fixture(autouse=True)
    def unit_sizes(self, sizes, monkeypatch):
        monkeypatch.setattr(hot, "_UNIT_SIZES", sizes)
        monkeypatch.setattr(hot, "_LEAST_COVERED", 0.3)

    def test_a_correct_circuit(self, indexer):
        given = range(indexer.qubits - indexer.ancillas)
        assert not np.any(assert_alike(indexer, states(len(given), 27), given))

    def test_dirty_ancillas_in_a_few_states(self, indexer):
        planes = states(indexer.qubits, 40)
        planes[-indexer.ancillas :, np.arange(40) != 19] = 0
        faults = assert_alike(indexer, planes)
        assert np.flatnonzero(faults.marks | faults.scratch).tolist() == [19]

    def test_faults_in_leaves(self, indexer):
        """An AND that is never 1 can go without a fault, so only most must show."""
        assert sum(self.shows_a_fault(indexer, seed) for seed in range(3)) >= 2

    def shows_a_fault(self, indexer, seed):
        leaves = [m for m in indexer.top.hierarchy() if not m.callees and m.counts.unands]
        rng = random.Random(seed)
        leaf, rebuilt = rng.choice(leaves), {}
        row = rng.choice(np.flatnonzero(leaf.ops[:, 0] == Kind.UNAND).tolist())
        for module in indexer.top.hierarchy():
            ops = np.delete(module.ops, row, 0) if module is leaf else module.ops
            callees = tuple(rebuilt[callee] for callee in module.callees)
            rebuilt[module] = dataclasses.replace(module, ops=ops, callees=callees)
        given = range(indexer.qubits - indexer.ancillas)
        faulty = dataclasses.replace(indexer, top=rebuilt[indexer.top])
        return np.any(assert_alike(faulty, states(len(given), 16), given))


@pytest.mark.parametrize("seed", range(6))
def test_flat_mutants(indexer, seed):
    gates = np.concatenate(list(flatten(indexer.top)))
    gates = np.delete(gates, random.Random(seed).randrange(len(gates)), 0)
    mutant = dataclasses.replace(indexer, top=Module("flat", indexer.qubits, 0, gates))
    given = range(indexer.qubits - indexer.ancillas)
    planes = states(len(given), 32)
    planes[:, 8:16] = 0
    assert_alike(mutant, planes, given)


def test_a_short_job_compiles_nothing(indexer):
    assert hot.hot_units(indexer.top, 2**20, []) == []
    assert [unit.module for unit in hot.hot_units(indexer.top, 2**30, [])] == [indexer.top]
