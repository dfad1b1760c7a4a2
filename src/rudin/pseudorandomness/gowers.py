"""The sums over cubes that Gowers norms are made of.

A *cube* of order s has the corners n + w_1 h_1 + ... + w_s h_s, with each w_i 0 or 1. Its weight is
the product of psi at the corners, conjugated where an odd number of the w_i are 1.
"""

import math
from functools import partial
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rudin.algebra.arrays import Array
from rudin.algebra.linear.span import gram_matrix
from rudin.algebra.numbers.cyclotomic import Exact, cyclotomic_degree, sum_of_squared_moduli
from rudin.algebra.transforms.convolution import correlation_coordinates
from rudin.algebra.transforms.fourier import fast_length
from rudin.limits import charge, check_memory
from rudin.sequences.base import Sequence
from rudin.sums.summand import Product, Summand, Term

_ENTRIES_AT_ONCE = 2**17  # of the rows that are transformed together, so that they stay in cache


def cubes(length: int, order: int, dimension: int = 1) -> int:
    """How many cubes have all their corners in [0, length), on every axis.

    If j of the h_i are not 0, they have 2^j signs, and the rest is a choice of j + 1 places.

    >>> cubes(2, 2)
    6
    """
    on_a_line = sum(2**j * math.comb(order, j) * math.comb(length, j + 1) for j in range(order + 1))
    return int(on_a_line**dimension)


def flat_cubes(length: int, order: int, dimension: int = 1) -> int:
    """How many of them have some h_i = 0. Their weight is 1, and any other's has the mean 0."""
    signed = ((-1) ** (j + 1) * math.comb(order, j) for j in range(1, order + 1))  # j of them are 0
    return int(sum(x * cubes(length, order - j, dimension) for j, x in enumerate(signed, 1)))


def summand(u: Sequence, order: int, character: int) -> Summand:
    """The weight of a cube. Its variables are n and the corners n + h_i, which run from 0."""
    d, powers = u.dimension, {}
    for w in product((0, 1), repeat=order):
        forms = np.kron(np.eye(d, dtype=int), [1 - sum(w), *w]).tolist()
        powers[Term(u, tuple((*form, 0) for form in forms))] = (-1) ** sum(w)
    names = [f"corner {i}" for i in range(d * (order + 1))]
    return Summand(Product(frozenset(powers.items())), list(powers), names, character)


def steps_by_terms(length: int, order: int, roots: int, dimension: int = 1) -> int:
    """The work of `by_terms`."""
    length *= int((2 * length) ** (dimension - 1))
    each = 2 if roots < 3 else 3 * cyclotomic_degree(roots) + cyclotomic_degree(roots) ** 2 // 200
    return each * length**2 if order == 3 else each * length * length.bit_length()


def by_terms(exponents: Array, roots: int, order: int) -> Exact:
    """The sum of order 2 or 3, where psi has these exponents of a root of unity of order `roots`.

    That of order 2 is the sum of |C(r)|^2 over all r. That of order 3 adds it up over the sequences
    psi(n + h) conj psi(n), where h and -h give the same.
    """
    charge(steps_by_terms(len(exponents), order, roots, exponents.ndim))
    # With gaps as long as its rows, a plane has the cubes of a line. `roots` stands for no term.
    gaps = [(0, 0), *((0, side) for side in exponents.shape[1:])]
    length = len(exponents := np.pad(exponents, gaps, constant_values=roots).ravel())
    if order == 2:
        return sum_of_squared_moduli(roots, _products(exponents[None], roots))
    windows = sliding_window_view(np.append(exponents, np.full(length, roots)), length)
    products, first = _products(np.where(exponents < roots, 0, roots)[None], roots), 1
    while first < length:
        terms = length - first
        moved = windows[first:length, :terms][: 1 + _ENTRIES_AT_ONCE // terms]
        is_absent = np.maximum(moved, exponents[:terms]) == roots
        rows = np.where(is_absent, roots, (moved - exponents[:terms]) % roots)
        products, first = products + 2 * _products(rows, roots), first + len(rows)
    return sum_of_squared_moduli(roots, products)


def _products(rows: Array, roots: int) -> Array:
    """Over all rows of exponents and all r, the sums of c_a c_b for the coordinates c of C(r).

    The exponent `roots` stands for no term. C(-r) has the same size as C(r).
    """
    check_memory(rows.size * cyclotomic_degree(roots), "stored edges")
    sums = correlation_coordinates(partial(_autocorrelations, rows), roots)
    every, unshifted = sums.reshape(-1, sums.shape[-1]), sums[:, 0]
    return np.asarray(2 * gram_matrix(every) - gram_matrix(unshifted))


def _autocorrelations(rows: Array, values: Array) -> Array:
    """Those of each row at r >= 0, with these values for the exponents."""
    x, size = np.append(values, 0)[rows], fast_length(2 * rows.shape[1] - 1)
    real = x.dtype.kind != "c"
    spectra = (np.fft.rfft if real else np.fft.fft)(x, size)
    powers = spectra.real**2 + spectra.imag**2
    found = np.fft.irfft(powers, size) if real else np.fft.ihfft(powers)
    return found[:, : rows.shape[1]]
