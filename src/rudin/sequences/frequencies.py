"""The frequencies of the short factors of a fixed point, from which all its limits follow.

A factor of a fixed length is a *collared letter*: a letter together with its neighbours. The
induced substitution maps it to the factors of that length that begin within the image of its first
letter. If the Perron root is dominant, the frequencies are the Perron eigenvector of the induced
substitution, even if some letters do not grow. See Queffélec, Substitution Dynamical Systems, 5.4.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, primitive_part
from rudin.algebra.graphs.search import Numbering, strong_components
from rudin.algebra.linear.sparse import Sparse
from rudin.algebra.numbers import krylov
from rudin.algebra.numbers.number_fields import NumberField
from rudin.algebra.numbers.polynomials import characteristic_polynomial, irreducible_factors
from rudin.costs import OPEN_ENDED
from rudin.errors import InputError
from rudin.limits import charge, check_memory
from rudin.numeration.supertiles import incidence_matrix
from rudin.sequences.base import Sequence
from rudin.sequences.dfao import DFAO, require_dfao
from rudin.sequences.explore import product_automaton, sequence_in
from rudin.sequences.morphic import Morphic


@dataclass(frozen=True, eq=False)
class CollaredLetters:
    """The factors of one length that have a positive frequency.

    Attributes:
        words: the factors, as tuples of letters.
        weights: [word, power of x], the coordinates of a common multiple of their frequencies.
        field: the number field of the Perron root, with the generator x.
    """

    words: list[tuple[int, ...]]
    weights: Array
    field: NumberField

    def basis(self, lengths: list[int]) -> list[Any]:
        """Return what each coordinate of a weight contributes to the number of occurrences per
        term.

        The letters stand for supertiles of these `lengths`. The results are polynomials in x.
        """
        from flint import fmpq_poly

        first_lengths = np.array([lengths[word[0]] for word in self.words], object)
        scale = self.field.inverse(fmpq_poly((first_lengths @ self.weights).tolist()))
        x = fmpq_poly([0, 1])
        return [scale * x**power % self.field.modulus for power in range(self.field.degree)]


@lru_cache(maxsize=32)
def why_no_limits(u: Sequence) -> str | None:
    """Return why the frequencies of a morphic word are not proved to exist, or None if they are."""
    if not isinstance(u, Morphic):
        return None
    root = u._numeration.perron_root
    if root.polynomial == (-1, 1):
        return "the lengths of its morphism's images grow only polynomially"
    if not (root.dominates and _has_one_leading_class(u)):
        return "the greatest eigenvalue of its morphism is repeated, or another is as large"
    return None


def _has_one_leading_class(u: Morphic) -> bool:
    """Return whether a Perron root that is dominant for the types is also dominant for the letters.

    One strongly connected component of the types has that root. A component of the letters has it
    if it covers that one with no edge left out. There must be only one such, and it must be
    aperiodic.
    """
    images, minimal_polynomial = u._numeration.images, u._numeration.perron_root.polynomial
    matrix = incidence_matrix(images)
    leading_types = next(
        set(members)
        for members in strong_components(list(map(list, images)), [0])
        if minimal_polynomial
        in irreducible_factors(characteristic_polynomial(matrix[np.ix_(members, members)]))
    )
    within = [[b for b in image if u._types[b] in leading_types] for image in u.children]
    closed = [
        members
        for members in strong_components(
            within, (a for a, s in enumerate(u._types) if s in leading_types)
        )
        if set(members).issuperset(b for a in members for b in within[a])
    ]
    depths, period = {closed[0][0]: 0}, 0
    for state in closed[0]:  # They are in depth-first order, so each has a depth in its turn.
        for child in within[state]:
            depths.setdefault(child, depths[state] + 1)
            period = math.gcd(period, depths[state] + 1 - depths[child])
    return len(closed) == 1 and period == 1


def for_limits(u: Sequence) -> DFAO:
    """Return the form of a sequence in which to take limits.

    Where a morphism cannot tell whether they exist, an automaton in base k can.
    """
    return (u._as_automatic() if why_no_limits(u) else None) or require_dfao(u, "a limit")


def joint_word(members: list[DFAO]) -> Morphic:
    """Return a morphic word whose states determine those of several words in one numeration."""
    u, *others = members
    if others:
        table, rows = product_automaton(members)
        u = sequence_in(u._numeration, table, np.arange(len(rows)))
    assert isinstance(u, Morphic)
    return u


def require_limits(u: Morphic) -> None:
    """Raise an InputError unless the frequencies of a morphic word are proved to exist."""
    if reason := why_no_limits(u):
        raise InputError(
            f"the limits of this sequence are not proved to exist: {reason}. Give a length."
        )


def collared_letters_reaching(
    u: Morphic, before: int, after: int, level: int
) -> tuple[CollaredLetters, int, int]:
    """Return collared letters whose collars cover so many terms before and after their centre.

    The other results are the position of the centre, and a level of supertiles at which the collars
    are long enough. That level is at least the given one.
    """
    grows = [u._numeration.growing[tile_type] for tile_type in u._types]
    radius = 1  # the number of letters on each side
    while True:
        centre = radius if before > 0 else 0
        collared = collared_letters_of(u, centre + 1 + radius)
        sides = {(word[:centre], before) for word in collared.words}
        sides |= {(word[centre + 1 :], after) for word in collared.words}
        # A side becomes as long as it needs to be if it has a growing letter.
        if all(needed <= radius or any(grows[a] for a in side) for side, needed in sides):
            break
        radius = min(2 * radius, max(before, after))
    while any(
        sum(u._numeration.lengths(level)[u._types[a]] for a in side) < needed
        for side, needed in sides
    ):
        level += 1
    return collared, centre, level


@lru_cache(maxsize=32)
def collared_letters_of(u: Morphic, size: int) -> CollaredLetters:
    """Return the factors of this length with their frequencies.

    The Perron root must be dominant.
    """
    from flint import fmpq_poly

    require_limits(u)
    words, matrix = _induced_substitution(u, size)
    minimal_polynomial = u._numeration.perron_root.polynomial
    field, root = u._numeration.perron_root.in_its_field()
    vector = _vector_in_kernel(matrix, minimal_polynomial)
    charge(OPEN_ENDED * len(matrix) * field.degree**2 * 10)
    # Applying the minimal polynomial divided by X - root removes the components that belong to the
    # conjugates of the root. Horner's rule finds its coefficients and applies them in one pass.
    weights, quotient = np.zeros((len(words), field.degree), object), fmpq_poly(0)
    for coefficient in minimal_polynomial[:0:-1]:
        quotient = (quotient * root + coefficient) % field.modulus
        # Twice an algebraic integer has integer coordinates, even in the basis 1, sqrt(D).
        doubled = [int((2 * quotient[power]).p) for power in range(field.degree)]
        weights = matrix @ weights + np.outer(vector, np.array(doubled, object))
    (kept,) = np.nonzero(weights.any(axis=1))
    return CollaredLetters([words[index] for index in kept], primitive_part(weights[kept]), field)


def _vector_in_kernel(matrix: Sparse, minimal_polynomial: tuple[int, ...]) -> Array:
    """Return a nonzero vector v with p(matrix) v = 0, for the minimal polynomial p of the Perron
    root.

    Let q be the least polynomial with q(matrix) s = 0, where s is the vector of ones. Then p
    divides q, and v = (q / p)(matrix) s. Candidates for q are tried until that v passes an exact
    check.
    """
    from flint import fmpz_poly

    start = np.ones(matrix.shape[0], np.int64)
    for polynomial in krylov.candidate_annihilators(matrix, start):
        vector = krylov.apply_polynomial(
            (polynomial // fmpz_poly(list(minimal_polynomial))).coeffs(), matrix, start
        )
        if vector.any() and not krylov.apply_polynomial(minimal_polynomial, matrix, vector).any():
            break
    return vector


def _induced_substitution(u: Morphic, size: int) -> tuple[list[tuple[int, ...]], Sparse]:
    """Return the factors of the fixed point with this length, and the induced incidence matrix."""
    prefix: tuple[int, ...] = (0,)
    charge(10 * size**2)
    while len(prefix) < size:
        prefix = tuple(islice(chain.from_iterable(u.children[a] for a in prefix), size))
    words, edges = Numbering(prefix), []
    for parent, word in enumerate(words):
        image, first_length = (
            tuple(b for a in word for b in u.children[a]),
            len(u.children[word[0]]),
        )
        charge(OPEN_ENDED * (10 * len(image) + first_length * (100 + size)))
        check_memory(len(words) * size)
        factors = (image[offset : offset + size] for offset in range(first_length))
        edges += [(number, parent) for number in words.numbers(factors)]
    return words.nodes, Sparse((len(words), len(words)), *np.array(edges).T)
