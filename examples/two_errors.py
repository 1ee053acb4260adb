"""A list decoder of your own, for n = 3 syndrome symbols and up to two errors.

revcomp verify --p 7 --m 6 --n 3 --decoder examples/two_errors.py:decode
"""

from revcomp import Candidate, ir


@ir.function
def with_error_at(code, syndrome, position):
    guess = code.points[position]
    # Erasing the guess leaves the two-symbol syndrome of a single error.
    rest = syndrome[1:] - syndrome[:-1] * guess
    place = rest[1] / rest[0]
    value = rest[0] / (place - guess)
    error = ir.select(place == code.points, value, 0)
    error[position] = syndrome[0] - value
    checks = code.field.arithmetic.powers(code.points, code.n).T
    return Candidate(error, ir.equal(ir.linear(checks, error), syndrome))


def decode(code, syndrome):
    return [with_error_at(code, syndrome, position) for position in range(code.m - 1)]
