"""Textbook circuits of several designs, for the equivalence tests and benchmark."""

from revcomp.netlist import Builder, Netlist


def finished(b, /, **registers):
    top = b.finish()
    return Netlist(top, registers | {"anc": top.width - sum(registers.values())})


def cuccaro(bits):
    """b += a mod 2^bits by majority and unmajority gates, with one ancilla."""
    b = Builder("cuccaro", 2 * bits + 1)
    columns = [(2 * bits if i == 0 else i - 1, bits + i, i) for i in range(bits)]
    for carry, total, own in columns:
        b.cx(own, total), b.cx(own, carry), b.ccx(carry, total, own)
    for carry, total, own in reversed(columns):
        b.ccx(carry, total, own), b.cx(own, carry), b.cx(carry, total)
    return finished(b, a=bits, b=bits)


def vbe(bits):
    """The same sum with a wire for each carry, after Vedral, Barenco and Ekert."""
    b = Builder("vbe", 3 * bits)
    columns = [(2 * bits + i, i, bits + i) for i in range(bits)]
    for carry, own, total in columns[:-1]:
        b.ccx(own, total, carry + 1), b.cx(own, total), b.ccx(carry, total, carry + 1)
    for carry, own, total in reversed(columns):
        if own < bits - 1:
            b.ccx(carry, total, carry + 1), b.cx(own, total), b.ccx(own, total, carry + 1)
        b.cx(own, total), b.cx(carry, total)
    return finished(b, a=bits, b=bits)


def multiplier(bits, swapped=False):
    """c += a * b mod 2^bits, by rows of one factor or of the other."""
    b = Builder("multiplier", 3 * bits)
    x, y = (bits, 0) if swapped else (0, bits)
    for row in range(bits):
        with b.computed(lambda r=row: [b.and_(x + r, y + i) for i in range(bits - r)]) as masked:
            b.call(cuccaro(bits - row).top, [*masked, *range(2 * bits + row, 3 * bits)])
    return finished(b, a=bits, b=bits, c=bits)


def with_rare_flip(netlist, pattern, controls, target):
    """`netlist`, after a flip of `target` on the one pattern of its first `controls` wires."""
    b = Builder("rare", netlist.qubits)

    def matches():
        b.flip([wire for wire in range(controls) if not pattern >> wire & 1])
        chain = 0
        for wire in range(1, controls):
            chain = b.and_(chain, wire)
        return chain

    with b.computed(matches) as flag:
        b.cx(flag, target)
    b.call(netlist.top, range(netlist.qubits))
    return finished(b, **{name: w for name, w in netlist.registers.items() if name != "anc"})
