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
def dual_basis_map(field: ir.Scalar) -> tuple[int, ...]:
    """The linear map to GF(2^b)'s trace-dual basis: bit j of entry i is Tr(x^i x^j).

    Tr(yz) is the parity of y & (the image of z).
    """
    arithmetic, places = field.arithmetic, range(field.width)
    conjugates = [arithmetic.powers(2, 2 * field.width - 1)]
    while len(conjugates) < field.width:
        conjugates.append(arithmetic.mul(conjugates[-1], conjugates[-1]))
    traces = arithmetic.sum(conjugates).tolist()
    return tuple(sum(traces[i + j] << j for j in places) for i in places)


def spectra(field: ir.Scalar, functions: NDArray[Any]) -> NDArray[Any]:
    """Entry [i, y] is the mean over x of functions[i, x] w^-Tr(xy); real over GF(2^b)."""
    if not field.modulus:
        return np.asarray(np.fft.fft(functions, norm="forward"))
    bitwise = functions.reshape(-1, *[2] * field.width)
    walsh = np.fft.fftn(bitwise, axes=range(1, bitwise.ndim), norm="forward").real
    dual = np.zeros(1, np.int64)
    for image in dual_basis_map(field):
        dual = np.concatenate([dual, dual ^ image])
    return np.asarray(walsh.reshape(functions.shape)[:, dual])
