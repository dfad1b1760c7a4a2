"""Direct constructions of difference matrices. Entries are the numbers of elements of the group."""

import numpy as np

from rudin.algebra.arrays import Array, box_points, signs_to_bits
from rudin.algebra.finite_fields import finite_field
from rudin.algebra.groups import Group


def multiplication_table(q: int) -> Array:
    """Return the multiplication table of F_q, a difference matrix over its additive group."""
    x = np.arange(q)
    return finite_field(q).multiply(x[:, None], x)


def sylvester(size: int) -> Array:
    """Return Sylvester's matrix over Z2, whose entry is the parity of the bits in i AND j."""
    x = np.arange(size)
    return np.asarray(np.bitwise_count(x[:, None] & x) % 2, np.int64)


def quadratic_blocks(q: int, a: Array, b: Array, c: Array) -> Array:
    """Return the matrix over F_q whose block (i, j) has the entries a_ij x^2 + b_ij x y
    + c_ij y^2.
    """
    f = finite_field(q)
    x, y = np.arange(q)[:, None, None], np.arange(q)
    a, b, c = (np.asarray(part)[:, None, :, None] for part in (a, b, c))
    terms = [f.multiply(w, f.multiply(s, t)) for w, s, t in ((a, x, x), (b, x, y), (c, y, y))]
    return f.group.add(f.group.add(terms[0], terms[1]), terms[2]).reshape(len(a) * q, -1)


def doubled_field(q: int) -> Array:
    """Return a difference matrix of size 2q over F_q, for odd q.

    Two rows from different blocks differ by K + y^2 on one half and K + n y^2 on the other, up to
    sign and a change of variable. With n a non-square, each value comes twice.
    """
    f = finite_field(q)
    n, quarter = f.powers[1], f.inverse(4 % f.group.exponent)
    a01, a11 = f.multiply(quarter, f.group.subtract([1, n], [f.inverse(n), 1]))
    return quadratic_blocks(
        q, *np.array([[[0, a01], [0, a11]], [[1, 1], [1, n]], [[0, 0], [1, n]]])
    )


def bordered_cores(q: int) -> Array:
    """Return a difference matrix of size q (q - 1) over F_q, when r = q - 1 is a prime power too.

    Block (i, j) is the table of F_q without its zeros, its rows moved by i j in F_r. A border of
    r rows and r columns supplies the differences that the blocks lack.
    """
    r, core = q - 1, multiplication_table(q)[1:, 1:]
    moved = finite_field(r).group.add(multiplication_table(r)[:, None], np.arange(r)[:, None])
    blocks = core[moved].reshape(r * r, r * r)
    return np.block([[0 * core, core.repeat(r, axis=1)], [core.repeat(r, axis=0), blocks]])


def spread(q: int, group: Group) -> Array:
    """Return a difference matrix of size q^2 over any group whose order divides q.

    Its entry (v, w) depends on the slope of v - w in the plane F_q^2. The finite slopes are divided
    evenly among the elements of the group, and the vertical direction gets 0.
    """
    f = finite_field(q)
    x, y = box_points((q, q)).T
    slope = f.multiply(y, f.inverse(x)) * (x != 0) % group.order
    return np.asarray(slope[f.group.subtract(x[:, None], x) * q + f.group.subtract(y[:, None], y)])


def paley(q: int) -> Array:
    """Return Paley's matrix over Z2, of size q + 1 if q = 3 mod 4, and 2 (q + 1) if q = 1 mod 4."""
    f, x = finite_field(q), np.arange(q)
    core = np.ones((q + 1, q + 1), np.int64)
    core[1:, 1:] = f.legendre(f.group.subtract(x[:, None], x))
    core[0, 0] = 0
    identity = np.eye(q + 1, dtype=np.int64)
    if q % 4 == 3:
        core[1:, 0] = -1
        return signs_to_bits(core + identity)
    return signs_to_bits(np.kron(core, [[1, 1], [1, -1]]) + np.kron(identity, [[1, -1], [-1, -1]]))


def kronecker_sum(a: Array, b: Array, group: Group) -> Array:
    """Return the Kronecker sum, whose block (i, j) is a_ij + b."""
    return group.add(a[:, None, :, None], b[:, None]).reshape(len(a) * len(b), -1)


def projection(source: Group, target: Group) -> Array | None:
    """Return the table of a homomorphism from one p-group onto another, or None if there is none.

    The cyclic factors are matched in decreasing order of size.
    """
    coordinates = source.coordinates(np.arange(source.order))
    unused_factors = sorted(range(len(source.factors)), key=lambda i: source.factors[i])
    image = np.zeros((source.order, len(target.factors)), np.int64)
    for j in sorted(range(len(target.factors)), key=lambda j: -target.factors[j]):
        if target.factors[j] > 1:
            if not unused_factors or source.factors[unused_factors[-1]] % target.factors[j]:
                return None
            image[:, j] = coordinates[:, unused_factors.pop()]
    return target.element(image)
