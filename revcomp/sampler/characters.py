"""A field's additive characters: w^Tr(xy), where w^characteristic = 1.

Over F_p the trace is the identity. Over GF(2^b), Tr(z) = z + z^2 + z^4 + ... is 0 or 1.
"""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revcomp import ir


@cache
def trace_form(field: ir.Scalar) -> NDArray[np.int64]:
    """Entry [i, j] is Tr(x^i x^j) in GF(2^b).

    This matrix takes the bits of y to its coordinates in the trace-dual basis, and Tr(xy) is the
    parity of those coordinates under the bits of x.
    """
    arithmetic, places = field.arithmetic, np.arange(field.width)
    conjugates = [arithmetic.powers(2, 2 * field.width - 1)]
    while len(conjugates) < field.width:
        conjugates.append(arithmetic.mul(conjugates[-1], conjugates[-1]))
    return np.asarray(arithmetic.sum(conjugates)[places[:, None] + places], np.int64)


def spectra(field: ir.Scalar, functions: NDArray[Any]) -> NDArray[Any]:
    """Entry [i, y] is the mean over x of functions[i, x] w^-Tr(xy); real over GF(2^b)."""
    if not field.modulus:
        return np.asarray(np.fft.fft(functions, norm="forward"))
    bitwise = functions.reshape(-1, *[2] * field.width)
    walsh = np.fft.fftn(bitwise, axes=range(1, bitwise.ndim), norm="forward").real
    dual = np.zeros(1, np.int64)
    for image in trace_form(field) @ (1 << np.arange(field.width)):
        dual = np.concatenate([dual, dual ^ image])
    return np.asarray(walsh.reshape(functions.shape)[:, dual])
