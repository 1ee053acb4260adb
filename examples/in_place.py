"""y += 3x in place, mod 32: `revcomp verify examples/in_place.py:add_triple`.

An update only XORs. So make the new value on a spare register that starts at zero, clear the old
one by the inverse function, and move the result back.
"""

from revcomp import ir

U5 = ir.UInt(5)


def steps(x, y, spare):
    ir.update(spare, lambda x, y: y + 3 * x, x, y)
    ir.update(y, lambda x, new: new - 3 * x, x, spare)
    ir.update(y, lambda new: new, spare)
    ir.update(spare, lambda new: new, y)


add_triple = ir.program(steps, x=U5, y=U5, spare=U5)
