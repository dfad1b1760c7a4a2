"""Testing two sequences for independence, one pair of characters at a time.

The terms u(n) and v(n + r) are independent exactly when, for every two characters psi of u and chi
of v, the mean of chi(n + r) conj psi(n) is the product of the two separate means. Under a
character, states that differ by a constant factor can be merged and most weights cancel. This test
therefore reaches automata with thousands of states.
"""

from collections.abc import Iterator
from itertools import product

from rudin.algebra.numbers.algebraic import Number
from rudin.engine.automaton import summed
from rudin.engine.summands import phase
from rudin.limits import charge
from rudin.numeration.indices import variables
from rudin.sequences.characters import Character
from rudin.sequences.dfao import DFAO, require_dfao

_MIN_STEPS_PER_PAIR = 10**6  # Even the smallest pair of characters takes about this long.


def dependent_shifts(u: DFAO, v: DFAO, start: int, signs: tuple[int, ...]) -> Iterator[int]:
    """Yield a least shift that shows dependence, for each pair of characters and sign that has one.

    Args:
        u: a sequence over a group, whose letters have frequencies.
        v: another.
        start: the least absolute value of a shift, 0 or 1.
        signs: the signs of the shifts to examine, out of 1 and -1.
    """
    charge(0, ahead=len(u.alphabet) * len(v.alphabet) * _MIN_STEPS_PER_PAIR)
    n, r = variables("n r")
    of_u = _characters_with_means(u)
    of_v = of_u if v is u else _characters_with_means(v)
    for (psi, psi_mean), (chi, chi_mean), sign in product(of_u, of_v, signs):
        index_of_u, index_of_v = (n, n + r) if sign > 0 else (n + r, n)
        gamma = summed(phase(chi, index_of_v) * phase(psi, index_of_u).conj(), over=n).limit()
        if witness := next(gamma.witnesses(chi_mean * psi_mean.conjugate(), start), None):
            yield sign * witness[0]


def over_a_group(u: DFAO) -> DFAO:
    """Return the sequence itself if it has a group, and otherwise number its letters from 0."""
    return u if u.group else require_dfao(u.recode(range(len(u.alphabet))), "this")


def _characters_with_means(u: DFAO) -> list[tuple[Character, Number]]:
    """Return the sequence under each non-trivial character, together with its limiting mean."""
    (n,) = variables("n")
    characters = (Character.of(u, number) for number in range(1, len(u.alphabet)))
    return [(psi, summed(phase(psi, n), over=n).limit().value() or 0) for psi in characters]
