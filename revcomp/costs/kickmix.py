"""Count a `.kmx` file as kickmix does: each instruction once, whatever its conditions."""

from __future__ import annotations

from typing import Any

import numpy as np

from revcomp.costs.depth import add_gates
from revcomp.costs.rows import Cost
from revcomp.costs.stages import OTHER
from revcomp.files import PathLike
from revcomp.formats.kickmix.parser import Parser
from revcomp.formats.kickmix.syntax import Op
from revcomp.netlist import ANCILLAS
from revcomp.netlist.limits import MAX_FLAT_GATES
from revcomp.quantum.gates import T_PER_MEASURED_TOFFOLI, T_PER_TOFFOLI


def kickmix_cost(path: PathLike, max_gates: int = MAX_FLAT_GATES) -> Cost:
    """The file is streamed. Its erasures are measurements already, so both Toffoli counts agree.

    Ancillas are the qubits in `anc` or in no register. The depth follows qubits, and not bits.
    """
    parser, level = Parser(path, max_gates), np.zeros(0, np.int64)
    ops, turns = np.zeros(len(Op), np.int64), np.zeros(9, np.int64)
    for rows in parser.instructions():
        ops += np.bincount(rows[:, 0], minlength=len(ops))
        turns += np.bincount(rows[rows[:, 0] == Op.Z_POW, 1], minlength=len(turns))
        if len(level) < parser.qubits:
            level = np.pad(level, (0, 2 * parser.qubits - len(level)))
        add_gates(level, rows[rows[:, 0] <= Op.SWAP, :4].astype(np.int32))
    data = {
        member
        for number, members in parser.members.items()
        if parser.names.get(number) != ANCILLAS
        for member in members
        if member >= 0
    }
    toffoli, bare = int(ops[Op.CCX] + ops[Op.CCZ]), int(turns[1::2].sum())
    counts: dict[str, Any] = {
        "x": int(ops[Op.X]),
        "cnot": int(ops[Op.CX] + 3 * ops[Op.SWAP]),
        "toffoli": toffoli,
        "toffoli_measured": toffoli,
        "t_count": bare + T_PER_TOFFOLI * toffoli,
        "t_measured": bare + T_PER_MEASURED_TOFFOLI * toffoli,
        "t_bare": bare,
        "rotations": int(turns[8]),
        "cliffords": int(ops[Op.Z] + ops[Op.CZ] + turns[2:8:2].sum()),
    }
    return Cost(
        *(None, None, None, None, None),
        toffoli_depth=int(level.max(initial=0)),
        toffoli_depth_exact=True,
        qubits=parser.qubits,
        ancillas=parser.qubits - len(data) if parser.members else 0,
        stages={OTHER: counts},
        **counts,
    )
