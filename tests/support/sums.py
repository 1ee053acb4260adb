"""Netlists that claim sums."""

from dataclasses import replace

from revcomp.netlist import Builder, Netlist


def product_leaf():
    """z ^= x*y over GF(4) in three Toffolis, with z's basis changed in place. It claims nothing."""
    b = Builder("add_product", 6)
    b.ccx(0, 2, 4)
    b.cx(4, 5)
    b.ccx(1, 3, 4)
    with b.computed(lambda: b.xor([0, 2], [1, 3])):
        b.ccx(1, 3, 5)
    return b.finish()


def summed_netlist():
    """A sum with every kind of gate onto it, and a claim within it, computed, used and erased.

    The leaf also runs on a target that is not zero.
    """
    leaf = product_leaf()
    b = Builder("product", 6)
    b.call(leaf, range(6))
    product = b.finish(sums=[4, 5])
    b = Builder("dot", 6)
    b.call(product, range(6))
    b.call(leaf, [1, 2, 3, 0, 5, 4], inverse=True)
    b.x(4)
    b.cx(2, 5)
    with b.computed(lambda: b.and_(0, 1)) as both:
        b.ccx(both, 3, 4)
    dot = b.finish(sums=[4, 5])
    b = Builder("top", 6)
    with b.computed(lambda: b.call(dot, [0, 1, 2, 3, *b.alloc(2)])):
        b.call(leaf, [6, 7, 0, 1, 4, 5])
    return Netlist(b.finish(), {"x": 4, "y": 2, "anc": 3})


def with_idle_claim(netlist, row, controls, wire):
    """Before a row of the top, a sum is computed onto `wire` and undone, which changes nothing."""
    b = Builder("idle", 3)
    b.ccx(0, 1, 2)
    idle, top = b.finish(sums=[2]), netlist.top
    b = Builder(top.name, top.width)
    for position, (kind, callee, *_) in enumerate([*top.ops.tolist(), [-1, -1]]):
        if position == row:
            b.call(idle, [*controls, wire])
            b.call(idle, [*controls, wire], inverse=True)
        if kind >= 5:
            b.call(top.callees[callee], top.call_wires(position).tolist(), inverse=kind == 6)
        elif kind >= 0:
            b.gates(top.ops[position])
    return replace(netlist, top=replace(b.finish(), scratch=top.scratch))
