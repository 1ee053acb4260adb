"""`.qpy`, Qiskit's file. A damaged one can abort Qiskit, so a child process reads it."""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import warnings
from typing import BinaryIO

from revcomp.errors import InputError, InputWarning, TooLargeError
from revcomp.files import PathLike, read_binary
from revcomp.formats.conventions import METADATA
from revcomp.formats.handover.from_qiskit import from_qiskit
from revcomp.formats.handover.to_libraries import to_qiskit
from revcomp.formats.metadata import metadata_json
from revcomp.formats.openqasm import measured_ands
from revcomp.netlist import Netlist
from revcomp.netlist.limits import MAX_CONTENT_BYTES
from revcomp.quantum import QuantumNetlist

_MAGIC = b"QISKIT"
_CHILD = "from revcomp.formats.handover.qpy_file import serve; serve()"


def write(circuit: QuantumNetlist, stream: BinaryIO) -> None:
    from qiskit import qpy

    metadata_json(circuit)
    handed = to_qiskit(circuit, max_gates=circuit.gate_count)
    handed.metadata[METADATA] = True
    if circuit.measure_ands:
        handed.metadata[measured_ands.TAG] = True
    qpy.dump(handed, stream)


def read(path: PathLike, max_gates: int) -> Netlist | QuantumNetlist:
    with read_binary(path) as stream:
        if stream.read(len(_MAGIC)) != _MAGIC:
            raise InputError(f"{path}: this is not a QPY file: its first bytes are wrong")
        size = os.fstat(stream.fileno()).st_size
    if size > MAX_CONTENT_BYTES:
        raise TooLargeError(f"{path}: a QPY file may have {MAX_CONTENT_BYTES:,} bytes")
    seconds = 60 + size // 10**5
    # One thread each keeps the libraries' own memory far below the limit.
    threads = dict.fromkeys(("OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS"), "1")
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-c", _CHILD, os.fspath(path), str(max_gates)],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=seconds,
            env=os.environ | threads | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            check=True,
        )
    except subprocess.TimeoutExpired:
        raise TooLargeError(f"{path}: Qiskit did not read the file within {seconds} s") from None
    except subprocess.CalledProcessError:
        raise InputError(f"{path}: the file is damaged or too large: Qiskit fails on it") from None
    result, notes = pickle.loads(child.stdout)  # written by `serve`, not taken from the file
    if isinstance(result, InputError):
        raise result
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    circuit: QuantumNetlist = result
    return circuit.classical() if circuit.is_classical else circuit


def decode(path: PathLike, max_gates: int) -> QuantumNetlist:
    """Read the file in this process."""
    from qiskit import QuantumCircuit, qpy

    try:
        with read_binary(path) as stream:
            programs = qpy.load(stream)
        if len(programs) != 1 or not isinstance(programs[0], QuantumCircuit):
            raise InputError(f"{path}: a QPY file must hold one circuit; got {len(programs)}")
        if measured_ands.TAG in programs[0].metadata:
            raise InputError(f"{path}: {measured_ands.UNREADABLE}")
        return from_qiskit(programs[0], str(path), max_gates)
    except InputError:
        raise
    except Exception as error:  # Qiskit has no one type for a damaged file.
        cause = " ".join(str(error).split())[:120] or type(error).__name__
        raise InputError(f"{path}: the file is damaged or cut short: {cause}") from None


def serve() -> None:
    """The child process: decode within a bound on memory, and hand the result to the parent."""
    path, max_gates = sys.argv[1:]
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        memory = 2**32 + 100 * os.path.getsize(path)
        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        if hard == resource.RLIM_INFINITY or memory < hard:
            resource.setrlimit(resource.RLIMIT_DATA, (memory, hard))
    result: QuantumNetlist | InputError
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            result = decode(path, int(max_gates))
        except InputError as error:
            result = error
    notes = [str(note.message) for note in caught or [] if note.category is InputWarning]
    pickle.dump((result, notes), sys.stdout.buffer)
