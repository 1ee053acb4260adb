"""Indexers and decoders built from a table of fibers, with room for a planted fault."""

import functools
import itertools

from revcomp.netlist import Builder, Netlist
from revcomp.params import Params

TINY = Params(3, 3, 2, ell=2)  # lists of three, and a symbol value that is invalid
SMALL = Params(5, 4, 3)


def register(params, symbols):
    return sum(symbol << (i * params.bits) for i, symbol in enumerate(symbols))


def fibers_of(params):
    fibers = {}
    for error in itertools.product(range(params.p), repeat=params.m):
        if sum(map(bool, error)) in params.shell:
            pairs = list(zip(error, params.points, strict=True))
            syndrome = [sum(y * x**j for y, x in pairs) % params.p for j in range(params.n)]
            fibers.setdefault(register(params, syndrome), []).append(register(params, error))
    return fibers


def ones(wires, value):
    return [wire for i, wire in enumerate(wires) if value >> i & 1]


def when(b, wires, value):
    """A block with a flag that says whether `wires` hold `value`."""

    def compute():
        b.flip(ones(wires, ~value))
        return functools.reduce(b.and_, wires)

    return b.computed(compute)


@functools.cache
def table_decoder(params):
    widths = params.register_widths("decoder")
    b = Builder("decoder", 0)
    syn, slots, valid = (b.alloc(width) for width in widths.values())
    for value, entries in fibers_of(params).items():
        with when(b, syn, value) as flag:
            for j, entry in enumerate(entries):
                b.flip([valid[j], *ones(slots[j * params.m * params.bits :], entry)], flag)
    return b.finish()


def write_indexer(b, params, wires):
    err, idx, hit = wires["err"], wires.get("idx", []), wires["hit"][0]

    def decode():
        slots, valid = [b.alloc(len(err)) for _ in range(params.slots)], b.alloc(params.slots)
        b.call(table_decoder(params), [*wires["syn"], *itertools.chain(*slots), *valid])
        return slots, valid

    with b.computed(decode) as (slots, valid):
        for j, slot in enumerate(slots):
            b.xor(slot, err)
            with when(b, [valid[j], *err], 1) as found:
                b.flip([hit, *ones(idx, j)], found)
            b.xor(slot, err)
        for j, slot in enumerate(slots):
            with when(b, [hit, *idx], 2 * j + 1) as chosen:
                for source, target in zip(slot, err, strict=True):
                    b.ccx(chosen, source, target)


def circuit(params, part, fault=None, order=list):
    """A correct circuit, after the gates that `fault(builder, wires)` writes."""
    widths = dict(order(params.register_widths(part).items()))
    b = Builder(part, 0)
    wires = {name: b.alloc(width) for name, width in widths.items()}
    if fault:
        fault(b, wires)
    if part == "indexer":
        write_indexer(b, params, wires)
    else:
        b.call(table_decoder(params), [*wires["syn"], *wires["slots"], *wires["valid"]])
    top = b.finish()
    return Netlist(top, {**widths, "anc": top.width - sum(widths.values())})


def on_state(state, act):
    """A fault that calls `act(builder, wires, flag)` with a flag for the values in `state`."""

    def fault(b, wires):
        controls = [wire for name in state for wire in wires[name]]
        bits = [state[name] >> i & 1 for name in state for i in range(len(wires[name]))]
        with when(b, controls, sum(bit << i for i, bit in enumerate(bits))) as flag:
            act(b, wires, flag)

    return fault


LATE_FAULT = on_state({"err": 63, "hit": 1, "syn": 9}, lambda b, w, flag: b.cx(flag, w["idx"][0]))
