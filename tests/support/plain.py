"""A gate-by-gate simulator for one state: the oracle for the bit-sliced one.

It reads a netlist's arrays and shares no code with the product.
"""

AND, UNAND, CALL, UNCALL = 3, 4, 5, 6


def run_plain(netlist, inputs):
    """Each register after the circuit, and the set of faults ("mark", "scratch") on the way."""
    bits = [
        inputs.get(name, 0) >> i & 1
        for name, width in netlist.registers.items()
        for i in range(width)
    ]
    faults = set()
    _run(netlist.top, list(range(len(bits))), False, bits, faults)
    remaining = iter(bits)
    registers = {
        name: sum(next(remaining) << i for i in range(width))
        for name, width in netlist.registers.items()
    }
    return registers, faults


def _run(module, wires, backwards, bits, faults):
    rows = module.ops.tolist()
    zero_before, zero_after = (UNAND, AND) if backwards else (AND, UNAND)
    if not backwards and any(bits[wires[wire]] for wire in module.sums):
        faults.add("mark")
    for kind, a, b, c in reversed(rows) if backwards else rows:
        if kind in (CALL, UNCALL):
            passed = [wires[start + i] for start, n in module.runs[b:c].tolist() for i in range(n)]
            _run(module.callees[a], passed, backwards != (kind == UNCALL), bits, faults)
            continue
        target = wires[c]
        if kind == zero_before and bits[target]:
            faults.add("mark")
        if all(bits[wires[control]] for control in (a, b) if control != -1):
            bits[target] ^= 1
        if kind == zero_after and bits[target]:
            faults.add("mark")
    if backwards and any(bits[wires[wire]] for wire in module.sums):
        faults.add("mark")
    if any(bits[wire] for wire in wires[module.width - module.scratch :]):
        faults.add("scratch")
