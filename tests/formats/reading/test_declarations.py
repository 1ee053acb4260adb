import math

import numpy as np
import pytest

from revcomp import InputError
from revcomp.formats.reading.assembler import Assembler
from revcomp.formats.reading.declarations import with_ancillas, with_layout, with_zeros
from revcomp.formats.reading.measurements import Measurements
from revcomp.netlist.ports import declared_labels, declared_origins, default_ports

REGISTERS = {"q": 4}


def wires(metadata):
    return [metadata["ports"][key] for key in ("inputs", "outputs", "clean")]


def test_a_layout_makes_spare_wires_clean_wherever_they_end():
    made = with_layout(REGISTERS, {"n": 1}, [3, 1], [0, 3], "routing", labels=["a", "b"])
    assert wires(made) == [[3, 1], [0, 3], [1, 2]]
    assert made["labels"] == {"inputs": ["a", "b"], "outputs": ["a", "b"]}
    assert (made["n"], made["declared_by"]) == (1, ["routing"])


def test_a_layout_with_ancillas_garbage_and_a_dropped_qubit():
    made = with_layout(REGISTERS, {}, [0, 1, 2], [2, 0, 1], "it", ancillas=[0], garbage=[2])
    assert wires(made) == [[1, 2], [0], [2, 3]]
    assert wires(with_layout(REGISTERS, {}, [0, 1], [3, None], "it")) == [[0, 1], [3], []]


@pytest.mark.parametrize(("starts", "ends"), [([0, 0], [0, 1]), ([0, 1], [4, 0]), ([0], [0, 1])])
def test_a_layout_must_be_one_to_one(starts, ends):
    with pytest.raises(InputError, match=r"^the comment "):
        with_layout(REGISTERS, {}, starts, ends, "the comment")


def test_zeros_and_ancillas_take_their_labels_along():
    made = with_layout(REGISTERS, {}, [2, 1, 0], [2, 1, 0], "first", labels="abc")
    made = with_ancillas(REGISTERS, with_zeros(REGISTERS, made, [1], "second"), [2], "third")
    assert wires(made) == [[0], [1, 0], [3, 2]]
    assert made["labels"] == {"inputs": ["c"], "outputs": ["b", "c"]}
    assert made["declared_by"] == ["first", "second", "third"]
    assert with_zeros({"q": 1, "anc": 1}, {}, [1], "nothing new") == {}


@pytest.mark.parametrize("labels", [[], {"inputs": ["a"]}, {"outputs": [1] * 4}, {"other": []}])
def test_bad_labels_and_origins_are_refused(labels):
    with pytest.raises(InputError, match="labels"):
        declared_labels({"labels": labels}, default_ports(REGISTERS))
    with pytest.raises(InputError, match="list of strings"):
        declared_origins({"declared_by": [labels]})


def test_a_clean_wire_that_starts_as_an_input_is_no_scratch():
    registers = {"q": 1, "anc": 1}
    metadata = with_layout(registers, {}, [1], [0], "routing")
    assert Assembler(0).finish(registers, metadata).top.scratch == 0


def test_measurements_keep_their_bits():
    found = Measurements()
    for register, size in ("unused", 2), ("c", 3):
        found.declare(register, size)
    found.add([1, 0], "c", [0, 2], "line 1")
    found.add([3], None, [], "line 2")
    circuit = found.onto(Assembler(0).finish({"a": 2, "b": 2}, {}))
    assert circuit.final_measurements() == {"c": (1, -1, 0), "b_out": (-1, 3)}
    assert circuit.measured == ("a",)
    found.check_untouched("x", [range(2, 3), range(2, 1, -1)])
    with pytest.raises(InputError, match="first at line 1"):
        found.check_untouched("x", [range(3, 1, -1)])
    with pytest.raises(InputError, match=r"c\[0\] already holds"):
        found.add([2], "c", [0], "line 3")


@pytest.mark.parametrize(("angle", "times"), [(5e-13, 2000), (math.tau * 2**40, 1)])
def test_rounding_to_eighths_does_not_add_up(angle, times):
    assembler = Assembler(times)
    for _ in range(times):
        assembler.controlled_phase([], 0, angle)
    [gates] = assembler.finish({"q": 1}, {}).flat_gates()
    assert abs(np.exp(1j * gates.angles.sum()) - np.exp(1j * angle * times)) < 2e-10
