"""The membership oracle of an instance, compiled from its sets."""

from __future__ import annotations

import numpy as np

from revcomp import ir
from revcomp.compiler import lower
from revcomp.errors import TooLargeError
from revcomp.netlist import Netlist
from revcomp.opi.instances import Instance
from revcomp.opi.scores import membership

MAX_ENTRIES = 2**22


def oracle_widths(instance: Instance) -> dict[str, int]:
    return {
        "point": (instance.m - 1).bit_length(),
        "value": (instance.p - 1).bit_length(),
        "member": 1,
    }


def compile_oracle(instance: Instance) -> Netlist:
    """member ^= (value is in the set of point), as one table lookup."""
    widths = oracle_widths(instance)
    entries = instance.m << widths["value"]
    if entries > MAX_ENTRIES:
        raise TooLargeError(
            f"an oracle for these sets is a table of {entries:.1e} entries; the limit is "
            f"{MAX_ENTRIES:.1e}; supply one with --oracle"
        )
    table = np.zeros((instance.m, 1 << widths["value"]), bool)
    table[:, : instance.p] = membership(instance)

    def oracle(point: ir.Value, value: ir.Value) -> dict[str, ir.Value]:
        index = ir.from_bits(ir.concatenate([value.bits(), point.bits()]))
        return {"member": ir.lookup(table.ravel(), index, ir.Bit)}

    return lower(ir.trace(oracle, point=ir.UInt(widths["point"]), value=ir.UInt(widths["value"])))
