"""Qiskit circuits on their way to and from `.qpy` files."""

from qiskit import qpy

from revcomp.formats.handover import qpy_file


def dumped(circuit, path):
    with path.open("wb") as stream:
        qpy.dump(circuit, stream)
    return path


def undumped(path):
    with path.open("rb") as stream:
        [circuit] = qpy.load(stream)
    return circuit


def decoded(path):
    """What `load` gives, without the second that its child process takes to start."""
    return qpy_file.decode(path, 10**6)
