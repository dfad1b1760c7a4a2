"""Two criteria for a singular spectrum, which apply to every function of an automaton's state."""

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

_SPARE_SHIFTS = 8  # So many shifts are tried in addition to two for each class of pairs.


def lacks_a_critical_eigenvalue(table: Array) -> bool:
    """Return whether the incidence matrix is proved to have no eigenvalue of modulus sqrt(k).

    The spectrum is then singular (Berlinkov and Solomyak, arXiv:1705.00899). If x is such an
    eigenvalue, then so is its conjugate k / x. The criterion is proved only for one dimension.

    >>> lacks_a_critical_eigenvalue(np.array([[0, 1], [1, 0]]))
    True
    """
    from flint import fmpz_poly

    base = table.shape[1]
    characteristic = characteristic_polynomial(incidence_matrix(tuple(map(tuple, table.tolist()))))
    reciprocal = fmpz_poly([c * base**j for j, c in enumerate(characteristic.coeffs())][::-1])
    with precision(FIRST_BITS):
        return not any(
            (abs(x) ** 2).contains(base) for x, _ in characteristic.gcd(reciprocal).complex_roots()
        )


def rebuilding_shifts(automaton: Automaton) -> int | None:
    """Return an R for which the shifts r k^j with 0 < |r| <= R combine to the shift 0, or None.

    The automaton reads the same last j digits at n and at n + r k^j, so the pair of states ends in
    a closed class of pairs. Each r gives a probability to each class, and r = 0 gives all of it to
    the diagonal. If that vector is a linear combination of the others, the spectrum is singular.

    The automaton must have one closed class of states, which must be aperiodic.
    """
    table, axes = automaton.transitions, automaton.dimension
    size, digits = table.shape
    check_memory(size**2 * digits * OBJECT)
    successors = (table[:, None] * size + table).reshape(size**2, digits).tolist()
    classes = closed_components(successors)
    # Each closed class drains into an absorbing node of its own.
    for number, members in enumerate(classes):
        for pair in members:
            successors[pair] = [size**2 + number] * digits
    successors += [[] for _ in classes]
    states = Automaton(table, np.arange(size), dimension=axes)
    (n,) = variables("n", axes)

    def absorption_probabilities(shift: Point) -> Array:
        indices = [n + tuple(max(0, side * r) for r in shift) for side in (-1, 1)]
        ((pairs, counts),) = summed(LetterTuple(states, indices), over=n).limit().counted_tuples()
        sources = [[pair] for pair in (pairs @ [size, 1]).tolist()]
        known = dict(enumerate(counts.tolist(), len(successors)))
        masses = markov.extend_stationary_vector(successors + sources, known, digits)
        return markov.over_common_denominator(
            [masses.get(size**2 + number, 0) for number in range(len(classes))]
        )[0]

    rows = [absorption_probabilities((0,) * axes)]
    for shift in islice(_shifts(axes), (2 * len(classes) + _SPARE_SHIFTS) * axes**2):
        rows.append(absorption_probabilities(shift))
        if rank(np.array(rows)) == rank(np.array(rows[1:])):
            return max(map(abs, shift))
    return None


def _shifts(axes: int) -> Iterator[Point]:
    """Yield one of r and -r for every nonzero shift, in the order of their maximum norms."""
    for radius in count(1):
        box = product(range(-radius, radius + 1), repeat=axes)
        yield from (r for r in box if max(map(abs, r)) == radius and r > (0,) * axes)
