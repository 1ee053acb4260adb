"""Small netlists for the tests of files, and a slow but plain way to list their gates."""

import random

from revcomp.netlist import Builder, Kind, Netlist


def marked_netlist():
    """out ^= a0 a1 a2, through a marked AND and an inverse call; then a0 ^= 1, a2 ^= a1."""
    inner = Builder("and3", 4)
    with inner.computed(lambda: inner.and_(0, 1)) as both:
        inner.ccx(both, 2, 3)
    top = Builder("top", 4)
    top.call(inner.finish(), [2, 0, 1, 3], inverse=True)
    top.x(0)
    top.cx(1, 2)
    return Netlist(top.finish(), {"a": 3, "out": 1, "anc": 1}, {"note": "sample é"})


def random_netlist(seed):
    """Five levels of random gates and calls. The marks are random too, and claim nothing."""
    rng = random.Random(seed)
    modules = []
    for width in range(3, 8):
        builder = Builder(f"level{width}", width)
        for _ in range(rng.randrange(12)):
            if modules and rng.random() < 0.5:
                callee = rng.choice(modules)
                wires = rng.sample(range(width), callee.width)
                builder.call(callee, wires, inverse=rng.random() < 0.5)
            else:
                kind, (a, b, target) = rng.randrange(Kind.CALL), rng.sample(range(width), 3)
                builder.gates([kind, a if kind > 0 else -1, b if kind > 1 else -1, target])
        if rng.random() < 0.5:
            builder.undo(0, builder.here())
        modules.append(builder.finish())
    return Netlist(modules[-1], {"left": 4, "right": 3}, {"seed": seed})


def tower(levels, gates=1):
    """`gates` * 2^levels NOT gates in a tiny hierarchy."""
    builder = Builder("leaf", 1)
    builder.flip([0] * gates)
    for level in range(levels):
        below, builder = builder.finish(), Builder(f"level{level}", 1)
        builder.call(below, [0])
        builder.call(below, [0])
    return Netlist(builder.finish(), {"q": 1})


def gate_list(module):
    """Every gate of a module as [kind, control, control, target]."""
    gates = []
    for kind, a, b, c in module.ops.tolist():
        if kind < Kind.CALL:
            gates.append([kind, a, b, c])
            continue
        wires = [w for start, size in module.runs[b:c].tolist() for w in range(start, start + size)]
        inner = [
            [k, *(wires[w] if w >= 0 else -1 for w in ws)]
            for k, *ws in gate_list(module.callees[a])
        ]
        if kind == Kind.UNCALL:
            swap = {Kind.AND: Kind.UNAND, Kind.UNAND: Kind.AND}
            inner = [[swap.get(k, k), *ws] for k, *ws in reversed(inner)]
        gates += inner
    return gates


def contents(netlist):
    return gate_list(netlist.top), list(netlist.registers.items()), dict(netlist.metadata)
