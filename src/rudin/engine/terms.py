"""What is summed: the letters of a sequence at some indices, or a product of phases."""

import math
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property

import numpy as np

from rudin.algebra.arrays import Array
from rudin.numeration.indices import Index
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.characters import Character
from rudin.sequences.digital import Digital


class Letters:
    """The tuple of letters of u at some indices. Its sum counts each tuple.

    With `up_to_a_constant`, tuples of a block-additive sequence that differ by one are the same.
    """

    order, first, residues = 1, 0, 1

    def __init__(
        self, u: Digital, indices: Iterable[Index], up_to_a_constant: bool = False
    ) -> None:
        self.u, self.indices, self.numeration, self.members = u, tuple(indices), u.numeration, [u]
        self.sequences: list[Hashable] = [None] * len(self.indices)
        self.starts = [0] * len(self.indices)
        self._relative = u.relative if up_to_a_constant and isinstance(u, BlockAdditive) else None

    def step(self, states: Array, digits: Array) -> Array:
        """The states after a digit each. Their first axis runs over the indices."""
        after = self.u.step(states, digits)
        return self._relative(after) if self._relative else after


def phase(psi: Character, index: Index) -> "Phases":
    """psi at an index, as a factor of a product."""
    return Phases((psi,), (index,))


def residues_for(factors: tuple[Character, ...]) -> int:
    """By how many residues of the shift to sort the states of a product in base k: see `layers`."""
    depths = [psi.memory for psi in factors]
    if None in depths:
        return 1
    windows: int = factors[0].steps.shape[1] ** min(max(filter(None, depths), default=0), 64)
    # The work of a Gram matrix is that of one for all tuples, or of many small ones.
    return windows if windows**4 <= math.prod(len(psi.steps) for psi in factors) ** 3 else 1


class Phases:
    """A product of characters, each at its index. Their states are numbered one after another.

    `where` takes rows of the factors' own states, and says which count. The others give 0.
    """

    def __init__(
        self,
        factors: tuple[Character, ...],
        indices: tuple[Index, ...],
        where: Callable[[Array], Array] | None = None,
    ) -> None:
        self.factors, self.indices, self.where = factors, indices, where
        self.members = list(dict.fromkeys(psi.sequence for psi in factors))
        self.numeration = self.members[0].numeration
        self.order = math.lcm(*(psi.order for psi in factors))
        self.first = sum(psi.first * (self.order // psi.order) for psi in factors) % self.order
        self.sequences: list[Hashable] = list(range(len(factors)))  # each counts, so none merge
        self.starts: list[int] = np.cumsum([0, *(len(psi.steps) for psi in factors)])[:-1].tolist()

    def __mul__(self, other: "Phases") -> "Phases":
        return Phases(self.factors + other.factors, self.indices + other.indices)

    def conj(self) -> "Phases":
        """The complex conjugate."""
        return Phases(tuple(psi.conj() for psi in self.factors), self.indices)

    @cached_property
    def residues(self) -> int:
        """See `residues_for`."""
        return residues_for(self.factors)

    @cached_property
    def _steps(self) -> Array:
        return np.concatenate(
            [f.steps + at for f, at in zip(self.factors, self.starts, strict=True)]
        )

    @cached_property
    def _exponents(self) -> Array:
        return np.concatenate([f.exponents * (self.order // f.order) for f in self.factors])

    def step(self, states: Array, digits: Array) -> Array:
        """The states after a digit each. Their first axis runs over the factors."""
        return np.asarray(self._steps[states, digits])

    def exponent(self, states: Array, digits: Array) -> Array:
        """The power of z by which those digits multiply the product."""
        return np.asarray(self._exponents[states, digits].sum(axis=0))


Weight = Letters | Phases
