"""A function of your own: `revcomp verify examples/horner.py:horner --p 7`."""

from revcomp import ir


def horner(coefficients: ir.F[3], point: ir.F):
    value = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        value = value * point + coefficient
    return value
