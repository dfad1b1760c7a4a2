"""The frequencies of the short factors of a fixed point, from which all its limits follow.

Call a run of a few consecutive letters a *context*. The morphism takes a context to those that
begin in the image of its first letter. If the Perron root dominates, the frequencies of the
contexts are the eigenvector of that substitution, also where some letters do not grow.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, primitive_part
from rudin.algebra.graphs.search import Numbering, strong_components
from rudin.algebra.linear import krylov
from rudin.algebra.linear.sparse import Sparse
from rudin.algebra.numbers.number_fields import NumberField
from rudin.algebra.numbers.polynomials import characteristic_polynomial, irreducible_factors
from rudin.costs import OPEN_ENDED
from rudin.errors import InputError
from rudin.limits import charge, check_memory
from rudin.numeration.supertiles import incidence_matrix
from rudin.sequences.base import Sequence
from rudin.sequences.digital import Digital, digital
from rudin.sequences.explore import sequence_in, side_by_side
from rudin.sequences.morphic import Morphic


@dataclass(frozen=True, eq=False)
class Contexts:
    """The `words` that have a frequency, and a multiple of it: `weights[word, power of x]`."""

    words: list[tuple[int, ...]]
    weights: Array
    field: NumberField

    def basis(self, lengths: list[int]) -> list[Any]:
        """What a weight 1 at each power of x comes to per term, with blocks of these lengths."""
        from flint import fmpq_poly

        firsts = np.array([lengths[word[0]] for word in self.words], object)
        scale = self.field.inverse(fmpq_poly((firsts @ self.weights).tolist()))
        x = fmpq_poly([0, 1])
        return [scale * x**power % self.field.modulus for power in range(self.field.degree)]


@lru_cache(maxsize=32)
def why_no_limits(u: Sequence) -> str | None:
    """What keeps the frequencies of a morphism from being proved to exist, if anything does."""
    if not isinstance(u, Morphic):
        return None
    root = u.numeration.perron_root
    if root.polynomial == (-1, 1):
        return "its blocks grow only as a power of their height"
    if not (root.dominates and _has_one_leading_class(u)):
        return "the greatest eigenvalue of its morphism is repeated, or another is as large"
    return None


def _has_one_leading_class(u: Morphic) -> bool:
    """Whether a Perron root that dominates among the shapes does so among the states too.

    One strong component of the shapes has that root. A component of the states has it if it covers
    that one with no edge left out. There must be only one such, and it must not be periodic.
    """
    images, least = u.numeration.images, u.numeration.perron_root.polynomial
    matrix = incidence_matrix(images)
    leading = next(
        set(members)
        for members in strong_components(list(map(list, images)), [0])
        if least in irreducible_factors(characteristic_polynomial(matrix[np.ix_(members, members)]))
    )
    within = [[b for b in image if u.shapes[b] in leading] for image in u.children]
    closed = [
        members
        for members in strong_components(
            within, (a for a, s in enumerate(u.shapes) if s in leading)
        )
        if set(members).issuperset(b for a in members for b in within[a])
    ]
    depths, period = {closed[0][0]: 0}, 0
    for state in closed[0]:  # each comes after one that leads to it
        for child in within[state]:
            period = math.gcd(
                period, depths[state] + 1 - depths.setdefault(child, depths[state] + 1)
            )
    return len(closed) == 1 and period == 1


def for_limits(u: Sequence) -> Digital:
    """The form to take limits in. Base k can tell whether they exist, where a morphism may not."""
    return (u.as_automatic() if why_no_limits(u) else None) or digital(u, "a limit")


def together(members: list[Digital]) -> Morphic:
    """For some morphic sequences in one numeration, one whose state settles those of all."""
    u, *others = members
    if others:
        table, rows = side_by_side(members)
        u = sequence_in(u.numeration, table, np.arange(len(rows)))
    assert isinstance(u, Morphic)
    return u


def require_limits(u: Morphic) -> None:
    """Refuse a sequence whose frequencies are not proved to exist."""
    if reason := why_no_limits(u):
        raise InputError(
            f"the limits of this sequence are not proved to exist: {reason}. Give a length."
        )


def contexts_reaching(
    u: Morphic, before: int, after: int, height: int
) -> tuple[Contexts, int, int]:
    """Contexts, a place in them, and a height at which so many terms lie beside that place's block.

    The height is at least the one that is given.
    """
    growing, reach, run = [u.numeration.growing[shape] for shape in u.shapes], max(before, after), 1
    while True:  # each side has a run of letters
        centre = run * (before > 0)
        found = contexts_of(u, centre + 1 + run)
        sides = {(word[:centre], before) for word in found.words}
        sides |= {(word[centre + 1 :], after) for word in found.words}
        if all(terms <= run or any(growing[a] for a in side) for side, terms in sides):
            break
        run = min(2 * run, reach)
    while any(
        sum(u.numeration.lengths(height)[u.shapes[a]] for a in side) < terms
        for side, terms in sides
    ):
        height += 1
    return found, centre, height


@lru_cache(maxsize=32)
def contexts_of(u: Morphic, size: int) -> Contexts:
    """The contexts of so many letters, where the Perron root dominates."""
    from flint import fmpq_poly

    require_limits(u)
    words, matrix = _induced(u, size)
    least = u.numeration.perron_root.polynomial
    field, root = u.numeration.perron_root.in_its_field()
    vector = _annihilated(matrix, least)
    charge(OPEN_ENDED * len(matrix) * field.degree**2 * 10)
    # The least polynomial divided by X - root takes away the parts of the root's conjugates.
    weights, quotient = np.zeros((len(words), field.degree), object), fmpq_poly(0)
    for coefficient in least[:0:-1]:
        quotient = (quotient * root + coefficient) % field.modulus
        # Twice an algebraic integer has whole coordinates, also beside a square root.
        doubled = [int((2 * quotient[power]).p) for power in range(field.degree)]
        weights = matrix @ weights + np.outer(vector, np.array(doubled, object))
    (kept,) = np.nonzero(weights.any(axis=1))
    return Contexts([words[at] for at in kept], primitive_part(weights[kept]), field)


def _annihilated(matrix: Sparse, least: tuple[int, ...]) -> Array:
    """A vector other than 0 that the Perron root's least polynomial takes to 0.

    The rest of a vector's own polynomial takes away the parts of the other eigenvalues.
    """
    from flint import fmpz_poly

    start = np.ones(matrix.shape[0], np.int64)
    for polynomial in krylov.candidate_annihilators(matrix, start):
        vector = krylov.apply_polynomial(
            (polynomial // fmpz_poly(list(least))).coeffs(), matrix, start
        )
        if vector.any() and not krylov.apply_polynomial(least, matrix, vector).any():
            break
    return vector


def _induced(u: Morphic, size: int) -> tuple[list[tuple[int, ...]], Sparse]:
    """The factors of the fixed point that have this size, and the matrix of the substitution."""
    prefix: tuple[int, ...] = (0,)
    charge(10 * size**2)
    while len(prefix) < size:
        prefix = tuple(islice(chain.from_iterable(u.children[a] for a in prefix), size))
    words, edges = Numbering(prefix), []
    for parent, word in enumerate(words):
        image, firsts = tuple(b for a in word for b in u.children[a]), len(u.children[word[0]])
        charge(OPEN_ENDED * (10 * len(image) + firsts * (100 + size)))
        check_memory(len(words) * size)
        factors = (image[at : at + size] for at in range(firsts))
        edges += [(number, parent) for number in words.numbers(factors)]
    return words.nodes, Sparse((len(words), len(words)), *np.array(edges).T)
