"""An independent checker for certificates of the growth rate of a peak sidelobe.

At length k^m, the sidelobe C(r) is a product of m matrices, one for each digit of r. The peak
therefore grows like their joint spectral radius. A certificate has three parts:

- The matrices are a minimal linear representation of the sidelobes (`check_matrices`).
- Divided by a number x, they map a polytope into itself, so that the joint spectral radius is at
  most x (`check_polytope`). This is the invariant polytope method of Guglielmi and Protasov.
- One product of them gives a lower bound (`rate_of_word`).

This module shares no code with the search for the proof. Integers are exact, and real numbers are
held in ball arithmetic. A `check_` function returns None, or a description of the first fault.
"""

from collections.abc import Callable
from itertools import product
from typing import Any, NamedTuple

from rudin.algebra.numbers.balls import precision
from rudin.limits import require

Rows = list[list[int]]
_WHAT = "checking this certificate"
_BITS = 192  # The precision of a ball, besides the bits that cancel between long integers.
_WEIGHT_BITS = 40  # The format stores the weights of a convex combination as multiples of 2^-40.


class _Vertex(NamedTuple):
    """The point `coefficients @ (1, x, x^2, ...) / (denominator * x^depth)`."""

    coefficients: Any  # integers, indexed by [coordinate, power of x]
    denominator: int
    depth: int


def check_polytope(
    matrices: list[Rows],
    polynomial: list[int],
    seeds: list[Any],
    parents: list[Any],
    images: list[Any],
) -> str | None:
    """Check that every product of n of the matrices is O(x^n).

    The polytope is the convex hull of the vertices and their negatives. The vertices are the unit
    vectors, then the seeds, then one for each of the `parents`.

    Args:
        matrices: one for each digit.
        polynomial: the coefficients, lowest first, of a polynomial whose greatest real root is x.
        seeds: pairs of coefficients and a denominator, as in `_Vertex`.
        parents: pairs of an earlier vertex v and a digit a, for the vertex `matrices[a] @ v / x`.
        images: for each vertex and digit, why that image lies in the polytope. This is the number
            of a vertex that equals it up to sign, or pairs of a vertex and its weight in a
            combination that is close to it.
    """
    from flint import arb_mat, fmpq_mat, fmpq_poly, fmpz_mat

    size, degree, mu = len(matrices[0]), len(polynomial) - 1, list(map(fmpz_mat, matrices))
    image_count = (len(parents) + len(seeds) + size) * len(mu)
    require(image_count * size * (size + degree) * (degree + 20), "steps", _WHAT)
    # Multiplying a row of coefficients by this companion matrix multiplies the number by x.
    remainders = (fmpq_poly([0] * (j + 1) + [1]) % fmpq_poly(polynomial) for j in range(degree))
    companion = fmpq_mat([[remainder[j] for j in range(degree)] for remainder in remainders])

    vertices = []
    for axis in range(size):
        unit = fmpz_mat(size, degree)
        unit[axis, 0] = 1
        vertices.append(_Vertex(unit, 1, 0))
    vertices += [_Vertex(fmpz_mat(rows), denominator, 0) for rows, denominator in seeds]
    for parent, digit in parents:
        if not (0 <= parent < len(vertices) and 0 <= digit < len(mu)):
            return "a vertex has no parent"
        vertices.append(_image(mu[digit], vertices[parent]))
    if len(images) != len(vertices) or any(len(claims) != len(mu) for claims in images):
        return "some image of a vertex is not accounted for"

    longest = max(abs(int(c)).bit_length() for v in vertices for c in v.coefficients.entries())
    with precision(_BITS + longest + degree * max(map(abs, polynomial)).bit_length()):
        x = greatest_real_root(polynomial)
        if x is None or not x > 0 or not all(v.denominator for v in vertices):
            return "the rate is not a positive number"
        powers = arb_mat([[x**j] for j in range(degree)])
        points = [arb_mat(v.coefficients) * powers / (v.denominator * x**v.depth) for v in vertices]
        for i, digit in product(range(len(vertices)), range(len(mu))):
            claim = images[i][digit]
            named = [claim] if isinstance(claim, int) else [vertex for vertex, _ in claim]
            if not all(0 <= vertex < len(vertices) for vertex in named):
                return f"an image of vertex {i} names no vertex"
            if isinstance(claim, int):
                if not _equal_up_to_sign(
                    _image(mu[digit], vertices[i]), vertices[claim], companion
                ):
                    return f"an image of vertex {i} is not the vertex that it is said to be"
            elif not _is_inside(arb_mat(mu[digit]) * points[i] / x, claim, points):
                return f"an image of vertex {i} is not shown to lie in the polytope"
    return None


def _image(matrix: Any, vertex: _Vertex) -> _Vertex:
    """Return `matrix @ vertex / x`."""
    return _Vertex(matrix * vertex.coefficients, vertex.denominator, vertex.depth + 1)


def _equal_up_to_sign(v: _Vertex, w: _Vertex, companion: Any) -> bool:
    """Return whether v = w or v = -w, by clearing their denominators exactly."""
    left = v.coefficients * companion ** max(w.depth - v.depth, 0) * w.denominator
    right = w.coefficients * companion ** max(v.depth - w.depth, 0) * v.denominator
    return right in (left, -left)


def _is_inside(point: Any, combination: list[Any], vertices: list[Any]) -> bool:
    """Return whether a combination of vertices proves that a point lies in the polytope.

    What the combination misses is made up with the unit vectors, which are vertices too. The point
    is inside if the absolute values of all the weights add up to less than 1.
    """
    from flint import arb

    residual = point
    for vertex, weight in combination:
        residual = residual - vertices[vertex] * (arb(weight) / 2**_WEIGHT_BITS)
    total_weight = arb(sum(abs(weight) for _, weight in combination)) / 2**_WEIGHT_BITS
    return bool(sum(map(abs, residual.entries())) + total_weight < 1)


def greatest_real_root(polynomial: list[int]) -> Any:
    """Return a ball that contains the greatest real root, or None if there is no real root."""
    from flint import fmpz_poly

    roots: Any = fmpz_poly(polynomial).complex_roots()
    real_roots = [ball.real for ball, _ in roots if ball.imag.is_zero()]
    return max(real_roots, key=lambda ball: ball.mid(), default=None)


def rate_of_word(matrices: list[Rows], word: list[int], polynomial: list[int]) -> tuple[Any, bool]:
    """Return the lower bound on the joint spectral radius that one product gives.

    Returns:
        A ball that contains the n-th root of the spectral radius of the product, where n is the
        length of the word, and whether the root x of the polynomial is proved to be at most that.
    """
    from flint import fmpz_mat, fmpz_poly

    matrix = fmpz_mat(matrices[word[0]])
    for digit in word[1:]:
        matrix = fmpz_mat(matrices[digit]) * matrix
    characteristic: Any = matrix.charpoly()
    with precision(_BITS):
        moduli = (abs(ball) for ball, _ in characteristic.complex_roots())
        rate = max(moduli, key=lambda ball: ball.mid()).root(len(word))
    # x^n or -x^n is an eigenvalue if the polynomial divides one of these compositions.
    compositions = (characteristic(fmpz_poly([0] * len(word) + [sign])) for sign in (1, -1))
    common_factors = (composition.gcd(fmpz_poly(polynomial)) for composition in compositions)
    return rate, any(factor.degree() == len(polynomial) - 1 for factor in common_factors)


def check_matrices(
    table: Rows,
    exponents: list[int],
    order: int,
    start: list[int],
    matrices: list[Rows],
    outputs: Rows,
) -> str | None:
    """Check that the matrices are a minimal linear representation of C(r) at N = k^m.

    They read the m digits of r, most significant first, and C(0) counts as 0. The claimed
    representation is run side by side with one that follows the definition, and the two are
    compared on a basis of the vectors that can be reached.

    Args:
        table: the transitions of the sequence's automaton.
        exponents: for each state, the power of the root of unity that it outputs.
        order: the order of that root of unity.
        start: the initial vector of the claimed representation.
        matrices: its matrix for each digit.
        outputs: its final vectors, one for each power of the root of unity.
    """
    from flint import fmpz_mat, fmpz_poly

    k, size, mu = len(table[0]), len(start), list(map(fmpz_mat, matrices))
    # A joint vector first counts the prefixes of n by their state at n, their state at n + r, and
    # the carry that the lower digits must bring. Then comes C(0) = N while r is still 0, which is
    # to be subtracted, and then the claimed vector.
    states = range(len(table))
    triples = {triple: i for i, triple in enumerate(product(states, states, (0, 1)))}
    require(len(triples) * k * k * size * 200, "steps", _WHAT)
    at_zero_shift, claimed_part = len(triples), slice(len(triples) + 1, None)

    def read_digit(vector: list[int], r_digit: int) -> list[int]:
        counts = [0] * len(triples)
        for (a, b, carry_out), i in triples.items():
            if not vector[i]:
                continue
            for n_digit, carry_in in product(range(k), (0, 1)):
                sum_digit = n_digit + r_digit + carry_in - k * carry_out
                if 0 <= sum_digit < k:
                    counts[triples[table[a][n_digit], table[b][sum_digit], carry_in]] += vector[i]
        main_lobe = k * vector[at_zero_shift] if r_digit == 0 else 0
        return [*counts, main_lobe, *_times(mu[r_digit], vector[claimed_part])]

    initial = [1] + [0] * (len(triples) - 1) + [1, *start]
    for vector in _closed_basis([initial], read_digit, k):
        by_exponent = [-vector[at_zero_shift]] + [0] * (order - 1)
        for (a, b, carry), i in triples.items():
            if not carry:
                by_exponent[(exponents[b] - exponents[a]) % order] += vector[i]
        claimed = _times(fmpz_mat(outputs), vector[claimed_part])
        if (fmpz_poly(by_exponent) - fmpz_poly(claimed)) % fmpz_poly.cyclotomic(order):
            return "the matrices do not give the sidelobes of this sequence"
    transposes = [matrix.transpose() for matrix in mu]
    if min(_orbit_dimension([start], mu), _orbit_dimension(outputs, transposes)) < size:
        return "the matrices are not the smallest"
    return None


def _times(matrix: Any, vector: list[int]) -> list[int]:
    from flint import fmpz_mat

    return list(map(int, (matrix * fmpz_mat(len(vector), 1, vector)).entries()))


def _orbit_dimension(vectors: Rows, matrices: list[Any]) -> int:
    """Return the dimension of the least invariant subspace that contains the vectors."""
    return len(_closed_basis(vectors, lambda v, digit: _times(matrices[digit], v), len(matrices)))


def _closed_basis(new: Rows, read_digit: Callable[[list[int], int], list[int]], k: int) -> Rows:
    """Return a basis of the span of all vectors that words of digits make from the given ones."""
    from flint import fmpz_mat

    basis: Rows = []
    while new:
        candidates = basis + new
        require(len(candidates) ** 2 * len(candidates[0]) * 2, "steps", _WHAT)
        echelon, _, rank = fmpz_mat(candidates).transpose().rref()
        pivots = [next(j for j in range(i, len(candidates)) if echelon[i, j]) for i in range(rank)]
        new = [read_digit(candidates[j], a) for j in pivots if j >= len(basis) for a in range(k)]
        basis = [candidates[j] for j in pivots]
    return basis
