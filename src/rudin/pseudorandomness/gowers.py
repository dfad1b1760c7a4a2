"""The sums over combinatorial cubes that define the Gowers uniformity norms.

A *cube* of order s has the corners n + w_1 h_1 + ... + w_s h_s, where each w_i is 0 or 1. Its
weight is the product of psi at the corners, conjugated where an odd number of the w_i are 1.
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
from rudin.sums.summand import Monomial, Summand, Term

_ENTRIES_AT_ONCE = 2**17  # Rows with so many entries in all stay in the processor's cache.


def cubes(length: int, order: int, dimension: int = 1) -> int:
    """Return the number of cubes whose corners all lie in [0, length) on every axis.

    If j of the h_i are nonzero, they have 2^j choices of signs, and the rest is a choice of j + 1
    points.

    >>> cubes(2, 2)
    6
    """
    in_one_dimension = sum(
        2**j * math.comb(order, j) * math.comb(length, j + 1) for j in range(order + 1)
    )
    return int(in_one_dimension**dimension)


def flat_cubes(length: int, order: int, dimension: int = 1) -> int:
    """Return the number of degenerate cubes, which have some h_i = 0, by inclusion and exclusion.

    Their weight is 1. For random terms, the weight of any other cube has the mean 0.
    """
    signed = ((-1) ** (j + 1) * math.comb(order, j) for j in range(1, order + 1))
    return int(sum(x * cubes(length, order - j, dimension) for j, x in enumerate(signed, 1)))


def summand(u: Sequence, order: int, character: int) -> Summand:
    """Return the sum over all cubes.

    Its variables are the corners n and n + h_i, which are at least 0.
    """
    d, powers = u.dimension, {}
    for w in product((0, 1), repeat=order):
        forms = np.kron(np.eye(d, dtype=int), [1 - sum(w), *w]).tolist()
        powers[Term(u, tuple((*form, 0) for form in forms))] = (-1) ** sum(w)
    names = [f"corner {i}" for i in range(d * (order + 1))]
    return Summand(Monomial(frozenset(powers.items())), list(powers), names, character)


def steps_by_terms(length: int, order: int, roots: int, dimension: int = 1) -> int:
    """Return the work of `by_terms`."""
    length *= int((2 * length) ** (dimension - 1))
    entry_steps = (
        2 if roots < 3 else 3 * cyclotomic_degree(roots) + cyclotomic_degree(roots) ** 2 // 200
    )
    return entry_steps * length**2 if order == 3 else entry_steps * length * length.bit_length()


def by_terms(exponents: Array, roots: int, order: int) -> Exact:
    """Return the sum of order 2 or 3, where psi(n) = exp(2 pi i exponents[n] / roots).

    The sum of order 2 is that of |C(r)|^2 over all r. The sum of order 3 adds that up for all the
    derivatives psi(n + h) conj psi(n), where h and -h contribute equally.
    """
    charge(steps_by_terms(len(exponents), order, roots, exponents.ndim))
    # If its rows are separated by gaps of their own length, a box has the same cubes as one row.
    # The exponent `roots` marks a gap.
    gaps = [(0, 0), *((0, side) for side in exponents.shape[1:])]
    exponents = np.pad(exponents, gaps, constant_values=roots).ravel()
    length = len(exponents)
    if order == 2:
        return sum_of_squared_moduli(roots, _coordinate_gram(exponents[None], roots))
    # Row h of `windows` is the sequence shifted by h. The derivative for h = 0 is 1 off the gaps,
    # and the others are taken in batches, one in each row.
    windows = sliding_window_view(np.append(exponents, np.full(length, roots)), length)
    gram, shift = _coordinate_gram(np.where(exponents < roots, 0, roots)[None], roots), 1
    while shift < length:
        overlap = length - shift
        shifted = windows[shift:length, :overlap][: 1 + _ENTRIES_AT_ONCE // overlap]
        is_absent = np.maximum(shifted, exponents[:overlap]) == roots
        rows = np.where(is_absent, roots, (shifted - exponents[:overlap]) % roots)
        gram, shift = gram + 2 * _coordinate_gram(rows, roots), shift + len(rows)
    return sum_of_squared_moduli(roots, gram)


def _coordinate_gram(rows: Array, roots: int) -> Array:
    """Return the Gram matrix of the coordinates of C(r), over all rows of exponents and all r.

    The exponent `roots` marks a gap. Only r >= 0 is computed, since |C(-r)| = |C(r)|.
    """
    check_memory(rows.size * cyclotomic_degree(roots), "stored edges")
    sums = correlation_coordinates(partial(_autocorrelations, rows), roots)
    all_shifts, unshifted = sums.reshape(-1, sums.shape[-1]), sums[:, 0]
    return np.asarray(2 * gram_matrix(all_shifts) - gram_matrix(unshifted))


def _autocorrelations(rows: Array, values: Array) -> Array:
    """Return the autocorrelation of each row at r >= 0, where each exponent stands for
    its value.
    """
    x, size = np.append(values, 0)[rows], fast_length(2 * rows.shape[1] - 1)
    is_real = x.dtype.kind != "c"
    spectra = (np.fft.rfft if is_real else np.fft.fft)(x, size)
    powers = spectra.real**2 + spectra.imag**2
    correlations = np.fft.irfft(powers, size) if is_real else np.fft.ihfft(powers)
    return correlations[:, : rows.shape[1]]
