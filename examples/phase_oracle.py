"""Negate the state where key & x^3 has odd parity: `revcomp cost examples/phase_oracle.py:cube`."""

from revcomp import ir

GF16 = ir.Field(16)


def odd(key, x):
    return ir.parity(key, ir.element(x, GF16) ** 3)


def cube(x: ir.UInt(4), key: ir.Classical(ir.UInt(4)), phase: ir.Sign):
    ir.update(phase, odd, key, x)
