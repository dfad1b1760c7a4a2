"""The Fourier transforms of a morphism's blocks, whose limits are the amplitudes of its atoms.

A block's transform at t is the sum of psi(n) exp(-2 pi i n t) over its terms. It follows from its
children's, by the morphism's Fourier matrix (Baake and Grimm, arXiv:1907.11012).
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property
from itertools import count, islice
from math import lcm
from typing import Any

import numpy as np

from rudin.algebra.graphs.search import strong_components
from rudin.algebra.groups import reduced_character_exponents
from rudin.algebra.numbers.algebraic import Number, from_flint_polynomial
from rudin.algebra.numbers.cyclotomic import sum_of_roots
from rudin.costs import NODE, OPEN_ENDED
from rudin.diffraction.returns import Edges, Returns
from rudin.limits import charge
from rudin.numeration.supertiles import incidence_matrix
from rudin.sequences.frequencies import collared_letters_of
from rudin.sequences.morphic import Morphic


class Transforms:
    """The blocks of psi that have a frequency: those of the `states`.

    The `leading` ones grow fastest. The word `is_primitive`, but for a start, if they are all.
    """

    def __init__(self, u: Morphic, character: int) -> None:
        exponents, self.order = reduced_character_exponents(u._letter_group(), character)
        self.u, self._contexts = u, collared_letters_of(u, 1)
        self.states = [state for (state,) in self._contexts.words]
        self.leading = strong_components(list(map(list, u.children)), self.states)[0]
        self.is_primitive = len(self.leading) == len(self.states)
        self.exponents = {
            a: exponents[u._group_elements(np.array(u.codes[a]))] for a in self.states
        }
        self.products = sum(len(u.children[a]) for a in self.states)  # that one height takes

    @cached_property
    def returns(self) -> Returns:
        """Those of the leading states, in their order."""
        u, number = self.u, {state: at for at, state in enumerate(self.leading)}
        shapes, rows = np.eye(len(u._numeration.images), dtype=object), []
        for parent in self.leading:
            offset = 0 * shapes[0]
            for child in u.children[parent]:
                if child in number:
                    rows.append((number[parent], number[child], offset))
                offset = offset + shapes[u._types[child]]
        edges = Edges(*map(np.array, zip(*rows, strict=True)))
        inflation = incidence_matrix(u._numeration.images).astype(object)
        return Returns.of(edges, inflation, np.zeros(len(number), int))

    def terms_in(self, distances: Any, height: int) -> Any:
        """How many terms some distances are, among the blocks of a height."""
        return distances @ np.array(self.u._numeration.lengths(height), object)

    def densities(self, height: int) -> dict[int, Number]:
        """How many of each state's blocks there are for each term."""
        contexts = self._contexts
        basis = contexts.basis(self.u._supertile_lengths(height))
        return {
            state: from_flint_polynomial(contexts.field, sum(map(lambda c, x: c * x, row, basis)))
            for state, row in zip(self.states, contexts.weights.tolist(), strict=True)
        }

    def by_height(self, roots: Any, turn: Callable[[int], Any]) -> Iterator[dict[int, Any]]:
        """Each state's transform at the heights 1, 2, ..., in any kind of number.

        `roots` are the values of psi by their exponents, and turn(n) is exp(-2 pi i n t).
        """
        u, one = self.u, turn(1)
        found = {a: _joined([(roots[e], one) for e in self.exponents[a]]) for a in self.states}
        for height in count(1):
            yield found
            lengths = u._supertile_lengths(height)
            turns = {size: turn(size) for size in {lengths[a] for a in self.states}}
            found = {
                a: _joined([(found[b], turns[lengths[b]]) for b in u.children[a]]) for a in found
            }

    def amplitude(
        self, height: int, transforms: dict[int, Any], turn: Callable[[int], Any], number: Any
    ) -> Any:
        """The mean of the transforms of a height, each turned to its state's place.

        That is the amplitude if the wave fits all returns there. `number` converts a density.
        """
        places = dict(zip(self.leading, self.terms_in(self.returns.places, height), strict=True))
        return sum(
            number(density) * (turn(places.get(a, 0)) * transforms[a])
            for a, density in self.densities(height).items()
        )

    def exact_mass(self, frequency: Fraction, height: int) -> Number:
        """The mass at a rational frequency whose wave fits all returns at this height."""
        order = lcm(self.order, frequency.denominator)
        charge(OPEN_ENDED * NODE * order * height * self.products)

        def turn(n: int) -> Number:
            return sum_of_roots(order, {int(-n * frequency * order) % order: 1})

        roots = [sum_of_roots(order, {e * order // self.order: 1}) for e in range(self.order)]
        transforms = next(islice(self.by_height(roots, turn), height - 1, None))
        amplitude: Number = self.amplitude(height, transforms, turn, lambda density: density)
        return amplitude * amplitude.conjugate()


def _joined(parts: list[tuple[Any, Any]]) -> Any:
    """The transform of some words in a row, from that of each and the turn across it."""
    total = parts[-1][0]
    for transform, turn in parts[-2::-1]:
        total = transform + turn * total
    return total
