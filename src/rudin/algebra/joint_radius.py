"""The joint spectral radius of some integer matrices: a product that attains it, and a polytope.

A product's spectral radius gives a rate x for each factor. If every matrix over x takes a polytope
into itself, no product grows faster (Guglielmi and Protasov). That search is in floats, and
proves nothing: `proofs.polytope_checker` does. Where no polytope closes, norms give a bound.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.balls import precision
from rudin.algebra.number_fields import characteristic_polynomial, greatest_root
from rudin.algebra.polytope import float_gauges
from rudin.algebra.roots import BITS, Root
from rudin.costs import CALLS, ITEM
from rudin.limits import charge, check_memory, limit

Word = tuple[int, ...]  # its first letter is applied first
WEIGHT_BITS = 40  # a weight is a whole number over 2^40
_SAME = 1e-9  # floats within this are taken as equal, and then checked exactly
_WIDEST, _LONGEST = 1024, 24  # products that are kept at each length, and the greatest length
_SHARE = 20  # of the limit on steps, for a search among products
_ROUND = 1e-3  # of a ball is added to an ellipsoid, so that it is not too flat
_NUDGE = 1e-6  # of a point, so that the simplex method does not stall where coordinates are 0
_UNEVEN = 1e-4  # between seeds, so that a symmetry makes no two vertices nearly the same
_FEW_WORDS = 4  # if more have the best rate, they are products of each other, and one seed serves
_SEED_SIZE = 2**10  # of an eigenvector, beside the unit vectors that give the polytope volume


class Polytope(NamedTuple):
    """x is the greatest real root of the `polynomial`. The vertices are the unit vectors, the
    `seeds`, whose entries are polynomials in x over a denominator, and then the images of each
    (vertex, letter) in `parents`, over x. `images[vertex][letter]` is a vertex that it equals up to
    its sign, or the pairs (vertex, weight) of a sum that is near it."""

    polynomial: tuple[int, ...]
    seeds: list[tuple[list[list[int]], int]]
    parents: list[tuple[int, int]]
    images: list[list[int | list[tuple[int, int]]]]


def product(matrices: Array, word: Word) -> Array:
    """The matrix of a word."""
    return np.asarray(reduce(lambda found, a: matrices[a] @ found, word[1:], matrices[word[0]]))


def best_words(matrices: Array) -> list[Word]:
    """The words of the greatest rate among all short ones, and longer ones of a large norm.

    The shortest comes first, and none is a rotation or a power of another.
    """
    floats, (k, size, _) = matrices.astype(float), matrices.shape
    each = size**3 // 3 + CALLS  # for the eigenvalues of a product, which is the dearer part
    beam = max(k, min(_WIDEST, limit("steps") // _SHARE // (each * k)))
    words, products, rates = np.zeros((1, 0), int), np.eye(size)[None], dict[Word, float]()
    for length in range(1, _LONGEST + 1):
        products = (floats[None] @ products[:, None]).reshape(-1, size, size)
        words = np.column_stack([words.repeat(k, axis=0), np.tile(range(k), len(words))])
        order = np.argsort(-np.linalg.norm(products, axis=(1, 2)), kind="stable")
        tried = order if k**length <= k * beam else order[: 1 + beam // 32]
        charge(len(tried) * each // min(length, 4) + products.size * size // 20)
        for at in tried:
            word = tuple(words[at].tolist())
            turns = [word[j:] + word[:j] for j in range(length)]
            if len(set(turns)) == length and min(turns) not in rates:
                rates[min(turns)] = np.abs(np.linalg.eigvals(products[at])).max() ** (1 / length)
        words, products = words[order[:beam]], products[order[:beam]]
    return [word for word, rate in rates.items() if rate >= max(rates.values()) * (1 - _SAME)]


def leading_root(matrices: Array, word: Word) -> Root:
    """An eigenvalue of the greatest size of a word's matrix; a real one, if there is such."""
    with precision(BITS):
        roots = Root.all_of(characteristic_polynomial(product(matrices.astype(object), word)))
    return max(roots, key=lambda x: abs(complex(x.ball)) * (1 + _SAME * x.ball.imag.is_zero()))


def bound_by_norms(matrices: Array, least: float) -> float:
    """A proved bound on the radius, which is known to be at least so much (Gripenberg).

    Every long word is made of pieces that were set aside, so none grows faster than those. The norm
    is an ellipsoid that suits the matrices. Products are whole, and so exact in floats.
    """
    floats, (k, size, _) = matrices.astype(float), matrices.shape
    form: Array = np.eye(size)
    for _ in range(_LONGEST):
        form = (floats.swapaxes(1, 2) @ form @ floats).sum(axis=0)
        form = form / np.trace(form) + np.eye(size) * _ROUND / size
    shape = np.linalg.cholesky(form).T
    inverse = np.linalg.inv(shape)
    beam = max(1, limit("steps") // _SHARE // (k * size**3 // 30 + ITEM) // _LONGEST)
    skew = np.linalg.norm(shape) * np.linalg.norm(inverse) * size * 2.0**-50  # bounds the rounding
    products, bound = np.eye(size)[None], least
    for length in range(1, 2 * _LONGEST):
        products = (floats[None] @ products[:, None]).reshape(-1, size, size)
        charge(products.size * size // 30)
        squares = (turned := shape @ products @ inverse).swapaxes(1, 2) @ turned
        norms = np.linalg.norm(squares @ squares, axis=(1, 2)) ** 0.25  # at least the spectral ones
        rates = (norms * (1 + 4 * skew) + skew * np.linalg.norm(products, axis=(1, 2))) ** (
            1 / length
        )
        is_last = (
            length + 1 == 2 * _LONGEST or np.abs(products).max() * np.abs(floats).sum() >= 2**53
        )
        room = 0 if is_last else beam
        bound = max(bound, np.sort(rates)[-room - 1] if len(rates) > room else 0)
        if not len(products := products[rates > bound]):
            break
    return float(bound) * (1 + _SAME)


def exact_polytope(matrices: Array, words: list[Word]) -> Polytope | None:
    """One for the rate of these words, grown from their leading eigenvectors, if those are real."""
    if not (root := leading_root(matrices, words[0])).ball.imag.is_zero():
        return None
    polynomial = root.polynomial_of_root(len(words[0]))
    seeding = words[:1] if len(words) > _FEW_WORDS else words
    seeds = [seed for word in seeding for seed in _eigenvectors(matrices, word, polynomial)]
    sizes = _balanced(matrices / float(greatest_root(polynomial, BITS)), seeds)
    scales = (Fraction(x).limit_denominator(10**400) for x in sizes * _SEED_SIZE)
    pairs = zip(seeds, scales, strict=True)
    scaled = [((seed.exact * x.numerator).tolist(), x.denominator) for seed, x in pairs]
    return _grown(matrices, polynomial, scaled)


def _balanced(steps: Array, seeds: list["_Eigenvector"]) -> Array:
    """Sizes for the seeds, at which none leads to more of another than there is, if any are such.

    Else the images of one would creep towards a multiple of the other, and never arrive.
    """
    duals, reaches = np.array([seed.dual for seed in seeds]), []
    for seed in seeds:
        vectors, reach = seed.floats[None], np.zeros(len(seeds))
        for _ in range(2 * _LONGEST):
            vectors = np.einsum("aij,vj->vai", steps, vectors).reshape(-1, len(seed.floats))
            reach = np.maximum(reach, np.abs(vectors @ duals.T).max(axis=0))
            vectors = vectors[np.argsort(-np.linalg.norm(vectors, axis=1))[:_WIDEST]]
        reaches.append(np.log(np.maximum(reach, _SAME)))
    gains, sizes = np.array(reaches) - np.diag([np.inf] * len(seeds)), np.zeros(len(seeds))
    for j in [*range(len(seeds))] * (_LONGEST if len(seeds) > 1 else 0):
        sizes[j] = ((sizes + gains[:, j]).max() + (sizes - gains[j]).min()) / 2
    sizes += np.arange(len(seeds)) * _UNEVEN
    scales = np.exp(sizes)
    return np.asarray(scales / (scales * [np.abs(seed.floats).max() for seed in seeds]).max())


def slack_polytope(matrices: Array, rate: Fraction) -> Polytope:
    """One for a rate that is thought to be above the radius."""
    return _grown(matrices, (-rate.numerator, rate.denominator), [])


class _Eigenvector(NamedTuple):
    """[coordinate, power of x]; the same in floats; and a left one, which is 1 on it."""

    exact: Array
    floats: Array
    dual: Array


def _eigenvectors(
    matrices: Array, word: Word, polynomial: tuple[int, ...]
) -> Iterator[_Eigenvector]:
    """For the eigenvalues x^length and its negative, by the rest of the least polynomial."""
    from flint import fmpz_mat, fmpz_poly

    matrix, modulus = product(matrices.astype(object), word), fmpz_poly(list(polynomial))
    least = fmpz_mat(matrix.tolist()).minpoly().coeffs()
    for sign in 1, -1:
        value, quotient = fmpz_poly([0] * len(word) + [sign]) % modulus, fmpz_poly([0])
        vector = np.zeros((len(matrix), modulus.degree()), object)
        start = np.arange(1, len(matrix) + 1) ** 2
        for coefficient in least[:0:-1]:
            quotient = (quotient * value + coefficient) % modulus
            vector = matrix @ vector + np.outer(
                start, np.array([int(quotient[j]) for j in range(modulus.degree())], object)
            )
        if not (quotient * value + least[0]) % modulus and vector.any():
            floats, rate = _in_floats(vector, 1, polynomial), float(greatest_root(polynomial, BITS))
            own = matrix.astype(float) / rate ** len(word) - sign * np.eye(len(matrix))
            left, sizes, _ = np.linalg.svd(own)
            null = left[:, sizes <= max(_SAME, sizes[-1])]
            yield _Eigenvector(
                vector, floats, null @ null.T @ floats / ((floats @ null) ** 2).sum()
            )


def _in_floats(vector: Any, denominator: int, polynomial: tuple[int, ...]) -> Array:
    from flint import fmpz_poly

    bits = BITS + 2 * int(np.abs(np.array(vector, object)).max()).bit_length()
    with precision(bits):
        x = greatest_root(polynomial, bits)
        return np.array([float(fmpz_poly(list(entry))(x) / denominator) for entry in vector])


def _grown(
    matrices: Array, polynomial: tuple[int, ...], seeds: list[tuple[list[list[int]], int]]
) -> Polytope:
    """Each image that is not well inside, and is no vertex yet, becomes one."""
    (k, size, _), done = matrices.shape, 0
    steps = matrices.astype(float) / float(greatest_root(polynomial, BITS))
    vertices = np.vstack([np.eye(size), *(_in_floats(*seed, polynomial) for seed in seeds)])
    found = Polytope(polynomial, seeds, [], [])
    while done < len(vertices):
        images = np.einsum("aij,vj->vai", steps, vertices[done:]).reshape(-1, size)
        check_memory(len(images) * (len(vertices) + size**2))
        charge(len(images) * size * (len(vertices) * 2 + 3 * size**2) + 100 * size * CALLS)
        nudged = images + _NUDGE * np.cos(np.arange(size) ** 2)
        gauges, bases, weights = float_gauges(vertices, list(range(size)), nudged)
        whole, new, own = np.rint(weights * 2**WEIGHT_BITS), list[Array](), []
        for at, image in enumerate(images):
            if (
                gauges[at] + 2.0**-WEIGHT_BITS * np.abs(vertices[bases[at]]).sum()
                < 1 - 2 * size * _NUDGE
            ):
                own.append(
                    [(int(v), int(w)) for v, w in zip(bases[at], whole[at], strict=True) if w]
                )
                continue
            every = np.vstack([vertices, *new])
            gaps = np.minimum(*(np.abs(every + s * image).max(axis=1) for s in (1, -1)))
            if gaps.min() > _SAME**1.5 * np.abs(image).max():
                new.append(image)
                found.parents.append((done + at // k, at % k))
                gaps = np.append(gaps, -1)
            own.append(int(gaps.argmin()))  # type: ignore[arg-type]
        found.images.extend(own[at : at + k] for at in range(0, len(own), k))  # type: ignore[misc]
        done, vertices = len(vertices), np.vstack([vertices, *new])
    return found
