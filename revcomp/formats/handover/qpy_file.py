"""`.qpy`, Qiskit's file. A damaged one can abort Qiskit, so a child process reads it."""

from __future__ import annotations

import io
import os
import re
import struct
import sys
import time
import warnings
from dataclasses import replace
from functools import partial
from typing import Any, BinaryIO

from revcomp import workers
from revcomp.errors import InputError, InputWarning, TooLargeError
from revcomp.files import PathLike, read_binary
from revcomp.formats.conventions import METADATA
from revcomp.formats.handover.from_qiskit import from_qiskit
from revcomp.formats.handover.to_libraries import qiskit_circuit
from revcomp.formats.metadata import metadata_json
from revcomp.formats.reading.declarations import with_origin
from revcomp.netlist import Netlist
from revcomp.netlist.limits import MAX_CONTENT_BYTES
from revcomp.quantum import QuantumNetlist

_MAGIC = b"QISKIT"
# An instruction's class and then its label, which is the file's only trace of the inversion.
_INVERSE_PREPARATION = b"StatePreparationState Preparation Dg"
_V_CHAIN = b"MCXVChain"


def write(circuit: QuantumNetlist, stream: BinaryIO) -> None:
    from qiskit import qpy

    metadata_json(circuit)
    # QPY defines ancilla registers only from version 18; our metadata says the same in any.
    handed = qiskit_circuit(circuit, circuit.gate_count, ancillas=False)
    handed.metadata[METADATA] = True
    qpy.dump(handed, stream, version=qpy.QPY_COMPATIBILITY_VERSION)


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
    work = partial(_confined, os.fspath(path), max_gates)
    try:
        circuit = workers.call(work, time.monotonic() + seconds, environment=threads)
    except TimeoutError:
        raise TooLargeError(f"{path}: Qiskit did not read the file within {seconds} s") from None
    except (ChildProcessError, MemoryError):
        raise InputError(f"{path}: Qiskit crashes or runs out of memory on this file") from None
    return circuit.classical() if circuit.is_classical else circuit


def decode(path: PathLike, max_gates: int) -> QuantumNetlist:
    """Read the file in this process."""
    with read_binary(path) as stream:
        data = stream.read()
    programs = _programs(path, data)
    if len(programs) != 1:
        raise InputError(f"{path}: a QPY file must hold one circuit; got {len(programs)}")
    try:
        circuit = from_qiskit(programs[0], str(path), max_gates)
    except InputError:
        raise
    except Exception as error:  # Qiskit builds a definition on first use, and may fail in any way.
        raise _unbuildable(path, error) from None
    if _V_CHAIN not in data:
        return circuit
    warnings.warn(
        f"{path}: QPY does not store the options of an MCXVChain, so it is read with the "
        "defaults, such as clean ancillas; decompose() it before saving",
        InputWarning,
        stacklevel=2,
    )
    origin = "the default options of MCXVChain"
    return replace(circuit, metadata=with_origin(circuit.metadata, origin))


def _programs(path: PathLike, data: bytes) -> list[Any]:
    import qiskit
    from qiskit import qpy

    if _INVERSE_PREPARATION in data:
        raise InputError(
            f"{path}: Qiskit loses the inversion of a StatePreparation when it loads one; "
            "decompose() it before saving"
        )
    try:
        return list(qpy.load(io.BytesIO(data)))
    except Exception as error:  # Qiskit has no one type for a file that it cannot load.
        failure = error
    version, *writer = data[len(_MAGIC) : len(_MAGIC) + 4] or b"\0"
    if version > qpy.QPY_VERSION or writer > [
        *map(int, re.findall(r"\d+", qiskit.__version__)[:3])
    ]:
        raise InputError(
            f"{path}: the file is QPY {version} from Qiskit {'.'.join(map(str, writer))}, which "
            f"Qiskit {qiskit.__version__} cannot load; upgrade Qiskit"
        )
    if isinstance(failure, qpy.QpyError | struct.error | EOFError | UnicodeError):
        raise InputError(f"{path}: the file is damaged or cut short: {_cause(failure)}")
    raise _unbuildable(path, failure)


def _cause(error: Exception) -> str:
    """Qiskit's message, without the diagram of its parser's stack."""
    words = str(error).partition("\\n")[0].split()
    return " ".join(words).strip('": ')[:120] or type(error).__name__


def _unbuildable(path: PathLike, error: Exception) -> InputError:
    return InputError(
        f"{path}: Qiskit cannot rebuild the circuit ({_cause(error)}); "
        "decompose() its library gates before saving it"
    )


def _confined(path: str, max_gates: int) -> QuantumNetlist:
    """In the worker: decode within a bound on memory, and without Qiskit's own messages."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    warnings.simplefilter("ignore")
    warnings.simplefilter("always", InputWarning)
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        memory = 2**32 + 100 * os.path.getsize(path)
        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        if hard == resource.RLIM_INFINITY or memory < hard:
            resource.setrlimit(resource.RLIMIT_DATA, (memory, hard))
    return decode(path, max_gates)
