"""The joint spectral radius of a set of integer matrices.

That is the limit of the m-th root of the greatest norm of a product of m of the matrices. A product
of m matrices whose spectral radius is x^m shows that it is at least x. If every matrix, divided by
x, maps some polytope into itself, then it is exactly x (the invariant polytope algorithm of
Guglielmi and Protasov, Found. Comput. Math. 13, 2013).

The search for the polytope runs in floats and proves nothing. `proofs.polytope_checker` verifies
its result exactly. Where no polytope is found, norms of products give an upper bound.

The matrices come as an array [letter, row, column].
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.convex.polytope import float_gauges
from rudin.algebra.numbers.balls import precision
from rudin.algebra.numbers.number_fields import greatest_root
from rudin.algebra.numbers.polynomials import characteristic_polynomial
from rudin.algebra.numbers.roots import BITS, Root
from rudin.costs import CALLS, ITEM
from rudin.limits import charge, check_memory, limit

Word: TypeAlias = tuple[int, ...]  # The matrix of its first letter is applied first.
Seed: TypeAlias = tuple[list[list[int]], int]  # [coordinate, power of x], and a denominator
Image: TypeAlias = int | list[tuple[int, int]]

WEIGHT_BITS = 40  # A weight in a convex combination is an integer divided by 2^40.
_TOLERANCE = 1e-9  # Floats this close are taken to be equal, which is later checked exactly.
_MAX_BEAM = 1024  # So many products of each length are extended.
_MAX_LENGTH = 24  # This is the length of the longest product whose spectral radius is tried.
_SEARCH_DIVISOR = 20  # A search among products gets this fraction of the limit on steps.
_REGULARISATION = 1e-3  # This multiple of the identity keeps an ellipsoid from being too flat.
_PERTURBATION = 1e-6  # Points are moved so far, to keep the simplex method from stalling.
_ASYMMETRY = 1e-4  # Seeds differ so much in scale, lest a symmetry make two vertices nearly equal.
_MAX_SEED_WORDS = 4  # If more words attain the rate, they are products of each other.
_SEED_NORM = 2**10  # The seeds dwarf the unit vectors, which only give the polytope full dimension.


class Polytope(NamedTuple):
    """A centrally symmetric polytope that the matrices, divided by x, map into itself.

    Attributes:
        polynomial: the polynomial whose greatest real root is x.
        seeds: the vertices that follow the unit vectors. Their entries are polynomials in x.
        parents: a pair (vertex, letter) for each later vertex, which is the image of that vertex
            under that matrix divided by x.
        images: [vertex][letter], why that image lies in the polytope. It is either a vertex that
            equals it up to sign, or the pairs (vertex, weight) of a combination that is near it.
    """

    polynomial: tuple[int, ...]
    seeds: list[Seed]
    parents: list[tuple[int, int]]
    images: list[list[Image]]


def word_product(matrices: Array, word: Word) -> Array:
    """Return the product of the matrices of a word."""
    result = matrices[word[0]]
    for letter in word[1:]:
        result = matrices[letter] @ result
    return np.asarray(result)


def best_words(matrices: Array) -> list[Word]:
    """Return candidates for the spectrum-maximising products, the shortest first.

    These are the words w with the greatest rate, spectral_radius(w)^(1/|w|), among all short words
    and those longer words whose products have large norms. None is a rotation or a power of
    another.
    """
    floats = matrices.astype(float)
    k, size, _ = matrices.shape
    eigenvalue_steps = size**3 // 3 + CALLS
    beam = max(k, min(_MAX_BEAM, limit("steps") // _SEARCH_DIVISOR // (eigenvalue_steps * k)))
    words, products = np.zeros((1, 0), int), np.eye(size)[None]
    rates: dict[Word, float] = {}
    for length in range(1, _MAX_LENGTH + 1):
        products = (floats[None] @ products[:, None]).reshape(-1, size, size)
        words = np.column_stack([words.repeat(k, axis=0), np.tile(range(k), len(words))])
        by_norm = np.argsort(-np.linalg.norm(products, axis=(1, 2)), kind="stable")
        tried = by_norm if k**length <= k * beam else by_norm[: 1 + beam // 32]
        charge(len(tried) * eigenvalue_steps // min(length, 4) + products.size * size // 20)
        for index in tried:
            word = tuple(words[index].tolist())
            rotations = [word[j:] + word[:j] for j in range(length)]
            is_primitive = len(set(rotations)) == length
            if is_primitive and min(rotations) not in rates:
                spectral_radius = np.abs(np.linalg.eigvals(products[index])).max()
                rates[min(rotations)] = spectral_radius ** (1 / length)
        words, products = words[by_norm[:beam]], products[by_norm[:beam]]
    threshold = max(rates.values()) * (1 - _TOLERANCE)
    return [word for word, rate in rates.items() if rate >= threshold]


def leading_eigenvalue(matrices: Array, word: Word) -> Root:
    """Return an eigenvalue of greatest modulus of a word's product, and a real one if possible."""
    with precision(BITS):
        roots = Root.all_of(characteristic_polynomial(word_product(matrices.astype(object), word)))
    return max(roots, key=lambda x: abs(complex(x.ball)) * (1 + _TOLERANCE * x.ball.imag.is_zero()))


def bound_by_norms(matrices: Array, lower_bound: float) -> float:
    """Return a proved upper bound on the joint spectral radius, by Gripenberg's branch and bound.

    A product is no longer extended once the m-th root of its norm is at most the bound. Every long
    word then factors into such products, so none grows faster. The norm is given by an ellipsoid
    that suits the matrices. The products have integer entries, which floats hold exactly.
    """
    floats = matrices.astype(float)
    k, size, _ = matrices.shape
    change_of_basis = _ellipsoid(floats)
    inverse = np.linalg.inv(change_of_basis)
    rounding = np.linalg.norm(change_of_basis) * np.linalg.norm(inverse) * size * 2.0**-50
    beam = max(1, limit("steps") // _SEARCH_DIVISOR // (k * size**3 // 30 + ITEM) // _MAX_LENGTH)
    products, bound = np.eye(size)[None], lower_bound
    for length in range(1, 2 * _MAX_LENGTH):
        products = (floats[None] @ products[:, None]).reshape(-1, size, size)
        charge(products.size * size // 30)
        conjugated = change_of_basis @ products @ inverse
        gram = conjugated.swapaxes(1, 2) @ conjugated
        # This Schatten norm is at least the spectral norm, and needs no eigenvalues.
        norms = np.linalg.norm(gram @ gram, axis=(1, 2)) ** 0.25
        norms = norms * (1 + 4 * rounding) + rounding * np.linalg.norm(products, axis=(1, 2))
        rates = norms ** (1 / length)
        would_round = np.abs(products).max() * np.abs(floats).sum() >= 2**53
        kept_count = 0 if would_round or length + 1 == 2 * _MAX_LENGTH else beam
        if len(rates) > kept_count:
            bound = max(bound, np.sort(rates)[-kept_count - 1])
        products = products[rates > bound]
        if not len(products):
            break
    return float(bound) * (1 + _TOLERANCE)


def _ellipsoid(matrices: Array) -> Array:
    """Return a change of basis after which the matrices have small Euclidean norms.

    It comes from power iteration on the map that sends a quadratic form Q to the sum of A^T Q A.
    """
    size = matrices.shape[1]
    form: Array = np.eye(size)
    for _ in range(_MAX_LENGTH):
        form = (matrices.swapaxes(1, 2) @ form @ matrices).sum(axis=0)
        form = form / np.trace(form) + np.eye(size) * _REGULARISATION / size
    return np.linalg.cholesky(form).T


def exact_polytope(matrices: Array, words: list[Word]) -> Polytope | None:
    """Return an invariant polytope for the rate of these words, grown from their eigenvectors.

    The result is None if the leading eigenvalue is not real.
    """
    eigenvalue = leading_eigenvalue(matrices, words[0])
    if not eigenvalue.ball.imag.is_zero():
        return None
    polynomial = eigenvalue.root_of_modulus_polynomial(len(words[0]))
    seed_words = words[:1] if len(words) > _MAX_SEED_WORDS else words
    eigenvectors = [x for word in seed_words for x in _eigenvectors(matrices, word, polynomial)]
    scales = _balanced_scales(matrices / float(greatest_root(polynomial, BITS)), eigenvectors)
    seeds = []
    for eigenvector, scale in zip(eigenvectors, scales * _SEED_NORM, strict=True):
        ratio = Fraction(scale).limit_denominator(10**400)
        seeds.append(((eigenvector.exact * ratio.numerator).tolist(), ratio.denominator))
    return _grow_polytope(matrices, polynomial, seeds)


def slack_polytope(matrices: Array, rate: Fraction) -> Polytope:
    """Return an invariant polytope for a rate that is thought to exceed the spectral radius."""
    return _grow_polytope(matrices, (-rate.numerator, rate.denominator), [])


class _Eigenvector(NamedTuple):
    """A leading eigenvector of a product.

    Attributes:
        exact: [coordinate, power of x], its integer coefficients.
        floats: the same vector in floats.
        dual: a left eigenvector whose product with it is 1.
    """

    exact: Array
    floats: Array
    dual: Array


def _balanced_scales(normalised: Array, eigenvectors: list[_Eigenvector]) -> Array:
    """Return scales for the eigenvectors at which the orbit of none dominates another, if possible.

    Otherwise the images of one would converge to a point outside the polytope, and the algorithm
    would never end. This is the balancing procedure of Guglielmi and Protasov (2016).
    """
    count = len(eigenvectors)
    duals = np.array([x.dual for x in eigenvectors])
    log_projections = []  # [i][j], the greatest projection of the orbit of i on j
    for eigenvector in eigenvectors:
        orbit, projections = eigenvector.floats[None], np.zeros(count)
        for _ in range(2 * _MAX_LENGTH):
            orbit = np.einsum("aij,vj->vai", normalised, orbit).reshape(-1, orbit.shape[1])
            projections = np.maximum(projections, np.abs(orbit @ duals.T).max(axis=0))
            orbit = orbit[np.argsort(-np.linalg.norm(orbit, axis=1))[:_MAX_BEAM]]
        log_projections.append(np.log(np.maximum(projections, _TOLERANCE)))
    gains = np.array(log_projections) - np.diag([np.inf] * count)
    log_scales = np.zeros(count)
    for _ in range(_MAX_LENGTH if count > 1 else 0):
        # Each scale moves to the middle of the interval that the others allow.
        for j in range(count):
            log_scales[j] = ((log_scales + gains[:, j]).max() + (log_scales - gains[j]).min()) / 2
    scales = np.exp(log_scales + np.arange(count) * _ASYMMETRY)
    return np.asarray(scales / (scales * [np.abs(x.floats).max() for x in eigenvectors]).max())


def _eigenvectors(
    matrices: Array, word: Word, polynomial: tuple[int, ...]
) -> Iterator[_Eigenvector]:
    """Yield an eigenvector of a word's product M for each of the eigenvalues x^m and -x^m it has.

    If the minimal polynomial of M is (X - eigenvalue) q(X), then q(M) maps every vector into the
    eigenspace. Horner's rule finds the coefficients of q and applies them in one pass.
    """
    from flint import fmpz_mat, fmpz_poly

    matrix, modulus = word_product(matrices.astype(object), word), fmpz_poly(list(polynomial))
    minimal_polynomial = fmpz_mat(matrix.tolist()).minpoly().coeffs()
    generic_vector = np.arange(1, len(matrix) + 1) ** 2
    for sign in 1, -1:
        eigenvalue = fmpz_poly([0] * len(word) + [sign]) % modulus
        quotient = fmpz_poly([0])
        vector = np.zeros((len(matrix), modulus.degree()), object)
        for coefficient in minimal_polynomial[:0:-1]:
            quotient = (quotient * eigenvalue + coefficient) % modulus
            coordinates = np.array([int(quotient[j]) for j in range(modulus.degree())], object)
            vector = matrix @ vector + np.outer(generic_vector, coordinates)
        remainder = (quotient * eigenvalue + minimal_polynomial[0]) % modulus
        if remainder or not vector.any():
            continue
        floats = _in_floats(vector, 1, polynomial)
        rate = float(greatest_root(polynomial, BITS))
        singular = matrix.astype(float) / rate ** len(word) - sign * np.eye(len(matrix))
        left_vectors, singular_values, _ = np.linalg.svd(singular)
        left_kernel = left_vectors[:, singular_values <= max(_TOLERANCE, singular_values[-1])]
        dual = left_kernel @ left_kernel.T @ floats / ((floats @ left_kernel) ** 2).sum()
        yield _Eigenvector(vector, floats, dual)


def _in_floats(vector: Any, denominator: int, polynomial: tuple[int, ...]) -> Array:
    """Evaluate a vector of polynomials at the greatest real root of the `polynomial`."""
    from flint import fmpz_poly

    bits = BITS + 2 * int(np.abs(np.array(vector, object)).max()).bit_length()
    with precision(bits):
        x = greatest_root(polynomial, bits)
        return np.array([float(fmpz_poly(list(entry))(x) / denominator) for entry in vector])


def _grow_polytope(matrices: Array, polynomial: tuple[int, ...], seeds: list[Seed]) -> Polytope:
    """Add the images of vertices as new vertices, until every image is a vertex or well inside."""
    k, size, _ = matrices.shape
    normalised = matrices.astype(float) / float(greatest_root(polynomial, BITS))
    vertices = np.vstack([np.eye(size), *(_in_floats(*seed, polynomial) for seed in seeds)])
    polytope = Polytope(polynomial, seeds, [], [])
    finished = 0  # the number of vertices whose images are accounted for
    while finished < len(vertices):
        points = np.einsum("aij,vj->vai", normalised, vertices[finished:]).reshape(-1, size)
        check_memory(len(points) * (len(vertices) + size**2))
        charge(len(points) * size * (len(vertices) * 2 + 3 * size**2) + 100 * size * CALLS)
        perturbed = points + _PERTURBATION * np.cos(np.arange(size) ** 2)
        gauges, bases, weights = float_gauges(vertices, list(range(size)), perturbed)
        integer_weights = np.rint(weights * 2**WEIGHT_BITS)
        new_vertices: list[Array] = []
        images: list[Image] = []
        for index, point in enumerate(points):
            rounding = 2.0**-WEIGHT_BITS * np.abs(vertices[bases[index]]).sum()
            if gauges[index] + rounding < 1 - 2 * size * _PERTURBATION:
                pairs = zip(bases[index], integer_weights[index], strict=True)
                images.append([(int(vertex), int(weight)) for vertex, weight in pairs if weight])
                continue
            known = np.vstack([vertices, *new_vertices])
            distances = np.minimum(*(np.abs(known + s * point).max(axis=1) for s in (1, -1)))
            if distances.min() > _TOLERANCE**1.5 * np.abs(point).max():
                images.append(len(known))
                new_vertices.append(point)
                polytope.parents.append((finished + index // k, index % k))
            else:
                images.append(int(distances.argmin()))
        polytope.images.extend(images[first : first + k] for first in range(0, len(images), k))
        finished = len(vertices)
        vertices = np.vstack([vertices, *new_vertices])
    return polytope
