"""Streamed indexers built from a table of fibers, with room for a planted fault."""

from table_circuits import fibers_of, ones, when

from revcomp.netlist import Builder, Netlist


def tag(params, error):
    """Of an error given as a register."""
    value, width = 0, params.m.bit_length()
    for position in range(params.m):
        if error >> position * params.bits & (1 << params.bits) - 1:
            value = value << width | position + 1
    return value % (1 << width * max(0, 2 * params.ell - params.n))


def streamed(params, fault=None, order=list):
    """A correct circuit that numbers each fiber in `order`, and then `fault(builder, wires)`."""
    widths = params.register_widths("streamed")
    b = Builder("streamed", 0)
    wires = {"tag": [], "idx": []} | {name: b.alloc(width) for name, width in widths.items()}
    syn, tags, idx, key, [phase] = (wires[name] for name in ("syn", "tag", "idx", "key", "phase"))
    for value, entries in fibers_of(params).items():
        with when(b, syn, value) as here:
            for j, error in enumerate(order(entries)):
                with when(b, [here, *tags], tag(params, error) << 1 | 1) as flag:
                    b.flip(ones(idx, j), flag)
            for j, error in enumerate(order(entries)):
                with when(b, [here, *idx], j << 1 | 1) as flag:
                    b.flip(ones(tags, tag(params, error)), flag)
                    for bit in ones(key, error):
                        b.ccx(flag, bit, phase)
    if fault:
        fault(b, wires)
    top = b.finish()
    return Netlist(top, {**widths, "anc": top.width - sum(widths.values())})
