"""Hadamard matrices from four circulant matrices, and by Miyamoto's construction.

Entries are 1 and -1 within this module, and are converted to elements of Z2 at the end.

The first rows of the circulants are in hadamard_seeds.json, with their sources. Each entry has four
rows of signs. T-matrices are instead one string, in which A, B, C or D says which of the four has a
1 in that position, and a small letter stands for -1.
"""

import json
from collections.abc import Callable, Iterator
from functools import cache, partial
from importlib.resources import files

import numpy as np

from rudin.algebra.arrays import Array, signs_from_text, signs_to_bits
from rudin.algebra.finite_fields import finite_field, prime_power
from rudin.algebra.groups import Group
from rudin.algebra.integers import divisors
from rudin.codes.golay import golay_factors, golay_pair

FIRST_WILLIAMSON = 29  # The first generation of the planner has the orders up to this.
Maker = Callable[[], Array]


@cache
def _seeds(family: str) -> dict[int, list[str]]:
    stored = json.loads(files(__package__).joinpath("hadamard_seeds.json").read_text())
    return {int(order): entry["rows"] for order, entry in stored[family].items()}


def _developed(first: Array) -> Array:
    """Return the group-developed matrix whose entry (x, y) is first[x - y].

    The group is the product of cyclic groups whose orders are the shape of `first`.
    """
    points = np.arange(first.size)
    return np.asarray(first.ravel()[Group(first.shape).subtract(points[:, None], points)])


def _williamson_rows(n: int) -> Array:
    return signs_from_text(_seeds("williamson")[n]) if n > 1 else np.ones((4, 1), np.int8)


def williamson(n: int) -> Array:
    """Return Williamson's matrix of size 4n, from four symmetric circulants of order n."""
    a, b, c, d = map(_developed, _williamson_rows(n))
    return signs_to_bits(np.block([[a, b, c, d], [-b, a, -d, c], [-c, d, a, -b], [-d, -c, b, a]]))


def _goethals_seidel(four: Array) -> Array:
    """Return the Goethals-Seidel array of the matrices developed from four first rows."""
    negation = Group(four.shape[1:]).subtract(0, np.arange(four[0].size))
    a, *rest = map(_developed, four)
    (b, bt), (c, ct), (d, dt) = ((x[:, negation], x.T[:, negation]) for x in rest)
    return np.block([[a, b, c, d], [-b, a, dt, -ct], [-c, -dt, a, bt], [-d, ct, -bt, a]])


def _t_matrices(t: int) -> Array:
    """Return the first rows of T-matrices of order t, stored or from a Golay pair of length t - 1.

    Each column has exactly one entry that is not 0, and the periodic autocorrelations cancel.
    """
    if t in _seeds("t-matrices"):
        letters = np.array(list(_seeds("t-matrices")[t][0]))
        return np.array([1 * (letters == x) - (letters == x.lower()) for x in "ABCD"])
    rows, (a, b) = np.zeros((4, t), np.int64), golay_pair(t - 1)
    rows[0, 0], rows[1, 1:], rows[2, 1:] = 1, (a + b) / 2, (a - b) / 2
    return rows


def _cooper_wallis(t: int, w: int) -> Array:
    """Return a matrix of size 4tw, with a Williamson matrix in place of each sign of
    the T-matrices.
    """
    a, b, c, d = _williamson_rows(w)
    array = np.array([[a, b, c, d], [-b, a, d, -c], [-c, -d, a, b], [-d, c, -b, a]])
    return signs_to_bits(_goethals_seidel(np.einsum("jt,ijw->itw", _t_matrices(t), array)))


def _bordered(core: Array) -> Array:
    """Return a core of 4x4 blocks with a border of four more rows and columns.

    Two rows of the core have the product -4 within a block row, and 0 otherwise. The sums of the
    blocks' rows make twice a signed permutation, and that fixes the top border.
    """
    side = len(core) // 4
    sums = core[::side].reshape(4, 4, side).sum(axis=2)
    corner, left = 1 - 2 * np.eye(4, dtype=np.int64), np.kron(*[[[1, 1], [1, -1]]] * 2)
    top = -corner @ left.T @ sums // 4
    return np.block([[corner, top.repeat(side, axis=1)], [left.repeat(side, axis=0), core]])


def miyamoto(q: int, smaller: Array) -> Array:
    """Return a matrix of size 4q from one of size q - 1, for q = 1 mod 4 (Miyamoto, 1991)."""
    f, k = finite_field(q), 1 - 2 * smaller
    # The Paley core without the point 0, its squares first.
    points = np.concatenate([f.powers[::2], f.powers[1::2]])
    paley = f.legendre(f.group.subtract(points[:, None], points))
    one = np.eye(q - 1, dtype=np.int64)
    even, odd = np.kron(np.eye(2, dtype=np.int64), paley), np.block([[one, k], [-k.T, one]])
    return signs_to_bits(
        _bordered(np.kron(even, [[1, 1], [1, 1]]) + np.kron(odd, [[1, -1], [-1, 1]]))
    )


def _from_family(n: int) -> Array:
    return signs_to_bits(_goethals_seidel(signs_from_text(_seeds("goethals-seidel")[n])))


def _from_bordered_family(n: int) -> Array:
    return signs_to_bits(_bordered(_goethals_seidel(signs_from_text(_seeds("bordered")[n - 1]))))


def four_circulants(n: int) -> Iterator[tuple[str, Maker]]:
    """Yield the name and the function of each construction of size 4n from stored rows."""
    if n in _seeds("williamson"):
        yield "Williamson", partial(williamson, n)
    if n in _seeds("goethals-seidel"):
        yield "a difference family in the Goethals-Seidel array", partial(_from_family, n)
    if n - 1 in _seeds("bordered"):
        yield "a bordered Goethals-Seidel array", partial(_from_bordered_family, n)
    for w in (w for w in divisors(n) if w == 1 or w in _seeds("williamson")):
        t = n // w
        if t in _seeds("t-matrices") or (t > 2 and golay_factors(t - 1) is not None):
            name = f"Cooper-Wallis: T-matrices of order {t}, Williamson matrices of order {w}"
            yield name, partial(_cooper_wallis, t, w)


def has_miyamoto(size: int) -> bool:
    """Return whether the size is 4q for a prime power q = 1 mod 4."""
    return size % 16 == 4 and prime_power(size // 4) is not None
