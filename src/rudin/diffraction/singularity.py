"""Two proofs that no function of an automaton's state has an absolutely continuous part."""

from collections.abc import Iterator
from itertools import count, islice, product

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs import markov
from rudin.algebra.graphs.search import closed_components
from rudin.algebra.integers import Point
from rudin.algebra.linear.span import rank
from rudin.algebra.numbers.balls import precision
from rudin.algebra.numbers.number_fields import FIRST_BITS
from rudin.algebra.numbers.polynomials import characteristic_polynomial
from rudin.costs import OBJECT
from rudin.engine.automaton import summed
from rudin.engine.summands import LetterTuple
from rudin.limits import check_memory
from rudin.numeration.indices import variables
from rudin.numeration.supertiles import incidence_matrix
from rudin.sequences.automaton import Automaton

_SPARE_SHIFTS = 8  # that are tried beyond two for each class of pairs


def lacks_a_critical_eigenvalue(table: Array) -> bool:
    """Whether the substitution's matrix is proved to have no eigenvalue of size sqrt(k).

    The spectrum is then singular (Berlinkov and Solomyak, arXiv:1705.00899). With such an
    eigenvalue x, its conjugate k / x is one too. Nothing of the kind is proved for a plane.

    >>> lacks_a_critical_eigenvalue(np.array([[0, 1], [1, 0]]))
    True
    """
    from flint import fmpz_poly

    base = table.shape[1]
    own = characteristic_polynomial(incidence_matrix(tuple(map(tuple, table.tolist()))))
    mirrored = fmpz_poly([c * base**j for j, c in enumerate(own.coeffs())][::-1])
    with precision(FIRST_BITS):
        return not any((abs(x) ** 2).contains(base) for x, _ in own.gcd(mirrored).complex_roots())


def rebuilding_shifts(automaton: Automaton) -> int | None:
    """An R such that the shifts by r k^j, for r other than 0 up to R, combine to the shift 0.

    The states at n and n + r k^j read the same last j digits, and so end in a closed class of
    pairs. Each r has its chances of each class, and r = 0 is certain of the pairs of equal states.
    If that is a linear combination of the others, the spectrum is singular.

    The automaton must have one closed class of states, which is not periodic.
    """
    table, axes = automaton.transitions, automaton.dimension
    size, digits = table.shape
    check_memory(size**2 * digits * OBJECT)
    successors = (table[:, None] * size + table).reshape(size**2, digits).tolist()
    classes = closed_components(successors)
    for number, members in enumerate(classes):
        for pair in members:
            successors[pair] = [size**2 + number] * digits
    successors += [[] for _ in classes]
    states = Automaton(table, np.arange(size), dimension=axes)
    (n,) = variables("n", axes)

    def chances(shift: Point) -> Array:
        ends = [n + tuple(max(0, side * r) for r in shift) for side in (-1, 1)]
        ((pairs, counts),) = summed(LetterTuple(states, ends), over=n).limit().counted_tuples()
        sources = [[pair] for pair in (pairs @ [size, 1]).tolist()]
        known = dict(enumerate(counts.tolist(), len(successors)))
        masses = markov.extend_stationary_vector(successors + sources, known, digits)
        return markov.over_common_denominator(
            [masses.get(size**2 + at, 0) for at in range(len(classes))]
        )[0]

    rows = [chances((0,) * axes)]
    for shift in islice(_shifts(axes), (2 * len(classes) + _SPARE_SHIFTS) * axes**2):
        rows.append(chances(shift))
        if rank(np.array(rows)) == rank(np.array(rows[1:])):
            return max(map(abs, shift))
    return None


def _shifts(axes: int) -> Iterator[Point]:
    """One of each r and -r, by their greatest size on an axis."""
    for most in count(1):
        box = product(range(-most, most + 1), repeat=axes)
        yield from (r for r in box if max(map(abs, r)) == most and r > (0,) * axes)
