"""The Fourier transforms of a morphism's supertiles, whose limits are the amplitudes of its atoms.

The transform of a supertile at the frequency t is the sum of psi(n) exp(-2 pi i n t) over its
terms. It follows from those of its subtiles by the Fourier matrix of the morphism (Baake and Grimm,
arXiv:1907.11012).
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
from rudin.limits import charge
from rudin.numeration.supertiles import incidence_matrix
from rudin.sequences.frequencies import collared_letters_of
from rudin.sequences.morphic import Morphic
from rudin.spectral_measure.return_module import Edges, ReturnModule


class SupertileTransforms:
    """The transforms of the supertiles of a morphic word under a character.

    Attributes:
        letters: the letters that have a positive frequency.
        leading: those among them whose supertiles grow fastest.
        is_primitive: whether all are leading. The morphism is then primitive on them.
        exponents: the exponents of psi in each letter's code word.
        order: the order of the roots of unity that psi takes.
        products: the number of multiplications that one level takes.
    """

    def __init__(self, u: Morphic, character: int) -> None:
        exponents, self.order = reduced_character_exponents(u._letter_group(), character)
        self.u, self._frequencies = u, collared_letters_of(u, 1)
        self.letters = [state for (state,) in self._frequencies.words]
        self.leading = strong_components(list(map(list, u.children)), self.letters)[0]
        self.is_primitive = len(self.leading) == len(self.letters)
        self.exponents = {
            a: exponents[u._group_elements(np.array(u.codes[a]))] for a in self.letters
        }
        self.products = sum(len(u.children[a]) for a in self.letters)

    @cached_property
    def return_module(self) -> ReturnModule:
        """The return module of the leading letters, which are numbered in their order."""
        u, number = self.u, {state: index for index, state in enumerate(self.leading)}
        unit_vectors, rows = np.eye(len(u._numeration.images), dtype=object), []
        for parent in self.leading:
            offset = 0 * unit_vectors[0]
            for child in u.children[parent]:
                if child in number:
                    rows.append((number[parent], number[child], offset))
                offset = offset + unit_vectors[u._types[child]]
        edges = Edges(*map(np.array, zip(*rows, strict=True)))
        inflation = incidence_matrix(u._numeration.images).astype(object)
        return ReturnModule.of(edges, inflation, np.zeros(len(number), int))

    def terms_in(self, distances: Any, level: int) -> Any:
        """Return the number of terms in some distances, which count the supertiles of
        this level.
        """
        return distances @ np.array(self.u._numeration.lengths(level), object)

    def densities(self, level: int) -> dict[int, Number]:
        """Return the number of each letter's supertiles of this level per term of the word."""
        frequencies = self._frequencies
        basis = frequencies.basis(self.u._supertile_lengths(level))
        return {
            state: from_flint_polynomial(
                frequencies.field, sum(map(lambda c, x: c * x, row, basis))
            )
            for state, row in zip(self.letters, frequencies.weights.tolist(), strict=True)
        }

    def by_level(self, roots: Any, phase: Callable[[int], Any]) -> Iterator[dict[int, Any]]:
        """Yield each letter's transform at the levels 1, 2, ..., in any kind of arithmetic.

        `roots[e]` is the value of psi for the exponent e, and `phase(n)` is exp(-2 pi i n t).
        """
        u, unit_phase = self.u, phase(1)
        transforms = {
            a: _concatenation([(roots[e], unit_phase) for e in self.exponents[a]])
            for a in self.letters
        }
        for level in count(1):
            yield transforms
            lengths = u._supertile_lengths(level)
            phases = {size: phase(size) for size in {lengths[a] for a in self.letters}}
            transforms = {
                a: _concatenation([(transforms[b], phases[lengths[b]]) for b in u.children[a]])
                for a in transforms
            }

    def amplitude(
        self, level: int, transforms: dict[int, Any], phase: Callable[[int], Any], convert: Any
    ) -> Any:
        """Return the mean of the transforms of a level, each shifted to the position of its letter.

        This is the amplitude at t, if t times every return of that level is an integer. `convert`
        turns an exact density into the kind of number that is in use.
        """
        positions = dict(
            zip(self.leading, self.terms_in(self.return_module.positions, level), strict=True)
        )
        return sum(
            convert(density) * (phase(positions.get(a, 0)) * transforms[a])
            for a, density in self.densities(level).items()
        )

    def exact_mass(self, frequency: Fraction, level: int) -> Number:
        """Return the mass at a rational frequency whose product with each return of
        this level is integral.
        """
        order = lcm(self.order, frequency.denominator)
        charge(OPEN_ENDED * NODE * order * level * self.products)

        def phase(n: int) -> Number:
            return sum_of_roots(order, {int(-n * frequency * order) % order: 1})

        roots = [sum_of_roots(order, {e * order // self.order: 1}) for e in range(self.order)]
        transforms = next(islice(self.by_level(roots, phase), level - 1, None))
        amplitude: Number = self.amplitude(level, transforms, phase, lambda density: density)
        return amplitude * amplitude.conjugate()


def _concatenation(parts: list[tuple[Any, Any]]) -> Any:
    """Return the transform of a concatenation, from each word's transform and its
    length's phase.
    """
    total = parts[-1][0]
    for transform, phase in parts[-2::-1]:
        total = transform + phase * total
    return total
