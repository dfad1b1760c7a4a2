"""Pairs of letters, one pair of characters at a time.

u(n) and v(n + r) are independent exactly when, under every two characters, their correlation is
the product of the two means. States that differ by a factor are then one, and most weights cancel,
so this reaches automata of thousands of states.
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

_LEAST_STEPS = 10**6  # that one pair of characters takes


def dependent_shifts(u: DFAO, v: DFAO, start: int, sides: tuple[int, ...]) -> Iterator[int]:
    """The least shift that shows dependence, for each two characters and side of 0 with any.

    The letters must be in groups, and have frequencies. Shifts begin at `start`, 0 or 1.
    """
    charge(0, ahead=len(u.alphabet) * len(v.alphabet) * _LEAST_STEPS)
    n, r = variables("n r")
    own = _with_means(u)
    for (psi, mean), (chi, other_mean), side in product(
        own, own if v is u else _with_means(v), sides
    ):
        lower, upper = (n, n + r)[::side]
        gamma = summed(phase(chi, upper) * phase(psi, lower).conj(), over=n).limit()
        if sizes := next(gamma.witnesses(other_mean * mean.conjugate(), start), None):
            yield side * sizes[0]


def numbered(u: DFAO) -> DFAO:
    """The sequence with its letters in some group."""
    return u if u.group else require_dfao(u.recode(range(len(u.alphabet))), "this")


def _with_means(u: DFAO) -> list[tuple[Character, Number]]:
    """The sequence under each character but the trivial one, with its mean."""
    (n,), found = variables("n"), []
    for character in range(1, len(u.alphabet)):
        psi = Character.of(u, character)
        found.append((psi, summed(phase(psi, n), over=n).limit().value() or 0))
    return found
