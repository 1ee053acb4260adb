import pytest
from samples import gate_list, random_netlist, tower

from revcomp.netlist import flatten as flattening
from revcomp.netlist.flatten import flatten


@pytest.mark.parametrize("chunk", [1, 3, 20, 2**16])
def test_gates_come_in_order_and_in_full_chunks(chunk):
    for seed in range(25):
        top = random_netlist(seed).top
        chunks = list(flatten(top, chunk))
        assert [row for rows in chunks for row in rows.tolist()] == gate_list(top)
        assert all(len(rows) == chunk for rows in chunks[:-1])
        assert sum(map(len, chunks)) == top.counts.gates


def test_a_full_cache_changes_nothing(monkeypatch):
    monkeypatch.setattr(flattening, "CACHED_GATES", 5)
    for seed in range(10):
        top = random_netlist(seed).top
        assert [row for rows in flatten(top) for row in rows.tolist()] == gate_list(top)


def test_a_huge_hierarchy_streams():
    assert next(flatten(tower(60).top, 100)).tolist() == [[0, -1, -1, 0]] * 100


def test_calls_of_nothing_are_not_walked():
    assert list(flatten(tower(60, gates=0).top)) == []
