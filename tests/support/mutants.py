"""Netlists with one seeded change to their gates, or to what they record of their program."""

from dataclasses import replace

import numpy as np

from revcomp.arithmetic.logic import constant_bits, equal_onto
from revcomp.arithmetic.purposes import PURPOSES
from revcomp.ir.core.graph import Graph, Table
from revcomp.netlist import Builder, Kind
from revcomp.netlist.source import FUNCTION, UPDATE

OTHER_OPERATIONS = [
    ("add", "sub", "mul", "xor", "and", "equal", "less"),
    ("mul_add", "mul_sub"),
    ("square", "inverse"),
]


def with_purposes(netlist, changes):
    source = replace(netlist.source, purposes={**netlist.source.purposes, **changes})
    return replace(netlist, source=source)


def with_module(netlist, old, new):
    """`new` takes the place and the purpose of `old`. If wider, it gets scratch above all else."""
    extra, copies = new.width - old.width, {old: new}
    for module in netlist.top.hierarchy():
        if any(callee in copies for callee in module.callees):
            ops, runs = module.ops.copy(), module.runs.tolist()
            for row in ops if extra else ():
                if row[0] >= Kind.CALL and module.callees[row[1]] in copies:
                    start = len(runs)
                    runs += [*runs[row[2] : row[3]], [module.width, extra]]
                    row[2:] = start, len(runs)
            copies[module] = replace(
                module,
                width=module.width + extra,
                scratch=module.scratch + extra,
                ops=ops,
                runs=np.array(runs, np.int32),
                callees=tuple(copies.get(callee, callee) for callee in module.callees),
            )
    purposes = {copies.get(m, m): purpose for m, purpose in netlist.source.purposes.items()}
    return replace(
        netlist,
        top=copies[netlist.top],
        registers={**netlist.registers, "anc": netlist.ancillas + extra},
        source=replace(netlist.source, purposes=purposes),
    )


def faulty(module, operands, effect="output"):
    """`module`, but wrong where its first wires hold `operands`, given as (value, width)."""
    b = Builder(module.name, module.width - module.scratch)
    pattern = [bit for value, width in operands for bit in constant_bits(value, width)]
    # The wrong output exchanges two values of the first operand, which differ in wire 0.
    first = int(effect == "output")
    (met,) = b.alloc(1)
    equal_onto(b, range(first, len(pattern)), pattern[first:], met)
    compared = b.here()
    if effect == "output":
        b.cx(met, 0)
    if effect == "mark":
        b.and_(0, 1, met)
        b.ccx(0, 1, met)
    if effect != "scratch":
        b.undo(0, compared)
    b.call(module, range(met))
    b.top -= 1
    wrong = b.finish()
    PURPOSES[wrong] = PURPOSES[module]
    return wrong


def with_graph(netlist, old, new):
    """`new` takes the place of `old` in the program, and in every purpose."""
    source, copies = netlist.source, {old: new}

    def copied(item):
        return copies.get(item, item) if isinstance(item, Graph) else item

    for graph in source.program.graph.hierarchy():
        if any(callee in copies for callee in graph.callees()):
            ops = tuple(replace(op, attr=copied(op.attr)) for op in graph.ops)
            copies[graph] = replace(graph, ops=ops)
    purposes = {
        module: purpose._replace(arguments=tuple(map(copied, purpose.arguments)))
        for module, purpose in source.purposes.items()
    }
    program = replace(source.program, graph=copies[source.program.graph])
    return replace(netlist, source=replace(source, program=program, purposes=purposes))


def _row(netlist, rng, least, most):
    """A module, a copy of its rows, and one of those whose kind lies in least..most."""

    def rows(module):
        return np.flatnonzero((module.ops[:, 0] >= least) & (module.ops[:, 0] <= most)).tolist()

    module = rng.choice([module for module in netlist.top.hierarchy() if rows(module)])
    return module, module.ops.copy(), rng.choice(rows(module))


def gate(netlist, rng):
    """A gate is dropped, follows a new NOT, or has one wire moved."""
    module, ops, row = _row(netlist, rng, Kind.X, Kind.UNAND)
    wire, change = rng.randrange(module.width), rng.randrange(4)
    if change == 0:
        ops = np.delete(ops, row, axis=0)
    elif change == 1 or wire in ops[row, 1:]:
        ops = np.insert(ops, row, [Kind.X, -1, -1, wire], axis=0)
    else:
        ops[row, rng.choice([c for c in (1, 2, 3) if ops[row, c] >= 0])] = wire
    return with_module(netlist, module, replace(module, ops=ops))


def call_wires(netlist, rng):
    """A call takes another wire, or two of its own in the other order.

    Half of the time every call of that module does, so that what is done is still undone.
    """
    module, ops, row = _row(netlist, rng, Kind.CALL, Kind.UNCALL)
    first, second = rng.choice(module.call_wires(row).tolist()), rng.randrange(module.width)
    exchanged = np.arange(module.width)
    exchanged[[first, second]] = second, first
    alike = np.flatnonzero((ops[:, 0] >= Kind.CALL) & (ops[:, 1] == ops[row, 1]))
    runs = module.runs.tolist()
    for each in rng.choice([[row], alike.tolist()]):
        start = len(runs)
        runs += [[wire, 1] for wire in exchanged[module.call_wires(each)].tolist()]
        ops[each, 2:] = start, len(runs)
    return with_module(netlist, module, replace(module, ops=ops, runs=np.array(runs, np.int32)))


def call_direction(netlist, rng):
    module, ops, row = _row(netlist, rng, Kind.CALL, Kind.UNCALL)
    ops[row, 0] = Kind.CALL + Kind.UNCALL - ops[row, 0]
    return with_module(netlist, module, replace(module, ops=ops))


def call_order(netlist, rng):
    module, ops, row = _row(netlist, rng, Kind.CALL, Kind.UNCALL)
    calls = np.flatnonzero(ops[:, 0] >= Kind.CALL).tolist()
    near = sorted(calls, key=lambda other: abs(other - row))[1:5]
    if not near:
        return call_order(netlist, rng)
    other = rng.choice(near)
    ops[[row, other]] = ops[[other, row]]
    return with_module(netlist, module, replace(module, ops=ops))


def mark(netlist, rng):
    module, ops, row = _row(netlist, rng, Kind.CCX, Kind.UNAND)
    ops[row, 0] = rng.choice([kind for kind in (Kind.AND, Kind.UNAND) if kind != ops[row, 0]])
    return with_module(netlist, module, replace(module, ops=ops))


def _other_operation(name, rng):
    alike = next((names for names in OTHER_OPERATIONS if name in names), (name, "add"))
    return rng.choice([other for other in alike if other != name] or ["sub"])


def operation(netlist, rng):
    """The program has another operation, another operand, or another entry in a table."""
    graph = rng.choice([g for g in netlist.source.program.graph.hierarchy() if g.ops])
    op = rng.choice(graph.ops)
    if isinstance(op.attr, Table) and rng.randrange(2):
        numbers = op.attr.numbers.copy()
        at = rng.randrange(numbers.size)
        numbers.flat[at] = (numbers.flat[at] + 1) % op.attr.scalar.size
        changed = replace(op, attr=Table(numbers, op.attr.scalar))
    elif any(op.name in names for names in OTHER_OPERATIONS) and rng.randrange(2):
        changed = replace(op, name=_other_operation(op.name, rng))
    else:
        inputs = op.inputs.copy()
        at = rng.randrange(inputs.size)
        cell = max(0, inputs.flat[at])
        earlier = [other for other in range(cell) if graph.types[other] == graph.types[cell]]
        inputs.flat[at] = rng.choice(earlier or [~1])
        changed = replace(op, inputs=inputs)
    ops = tuple(changed if each is op else each for each in graph.ops)
    return with_graph(netlist, graph, replace(graph, ops=ops))


def hint(netlist, rng):
    """A module's record is wrong. Half of the time its gates are also changed."""
    if rng.randrange(2):
        netlist = rng.choice([gate, call_wires, call_order])(netlist, rng)
    purposes = netlist.source.purposes
    modules = [module for module in netlist.top.hierarchy() if module in purposes]
    module = rng.choice(modules)
    purpose, change = purposes[module], rng.randrange(3)
    if change == 0 or purpose.operation in (FUNCTION, UPDATE):
        purpose = purposes[rng.choice([other for other in modules if other is not module])]
    elif change == 1:
        purpose = purpose._replace(operation=_other_operation(purpose.operation, rng))
    else:
        purpose = purpose._replace(arguments=_nudged(purpose.arguments, rng))
    return with_purposes(netlist, {module: purpose})


def _nudged(item, rng):
    """With one of the numbers in it moved by 1."""
    if isinstance(item, int):
        return item + rng.choice([-1, 1])
    places = [
        at
        for at, part in enumerate(item)
        if isinstance(part, int) or (type(part) is tuple and part and isinstance(part[0], int))
    ]
    if not places:
        return item[:-1]
    at = rng.choice(places)
    return (*item[:at], _nudged(item[at], rng), *item[at + 1 :])


MUTATIONS = gate, call_wires, call_direction, call_order, mark, operation, hint
