"""The two kinds of summand: a tuple of letters, and a product of characters.

Each has one automaton state for every index, and says how those states change when the indices read
one more digit. In the arrays of states and digits, the first axis runs over the indices.

Both kinds have these attributes:
    indices: the indices at which sequences are read.
    sequences: a label for each index, as `IndexSystem` needs it.
    members: the distinct sequences.
    numeration: their common numeration system.
    initial_states: the state of each index before any digit.
    order: the values are powers of z = exp(2 pi i / order).
    initial_exponent: the power of z before any digit.
    residues: the modulus by whose residues the prefixes of a shift are sorted; see `layers`.
"""

import math
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property

import numpy as np

from rudin.algebra.arrays import Array
from rudin.numeration.indices import Index
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.characters import Character
from rudin.sequences.dfao import DFAO

_MAX_MEMORY = 64  # With more digits of memory, residues are far too many anyway.


class LetterTuple:
    """The tuple of the letters of u at some indices. Summing it counts how often each tuple occurs.

    With `up_to_a_constant`, two tuples of a block-additive sequence are identified if they differ
    by the same element in every place.
    """

    order = 1
    initial_exponent = 0
    residues = 1

    def __init__(self, u: DFAO, indices: Iterable[Index], up_to_a_constant: bool = False) -> None:
        self.u, self.indices = u, tuple(indices)
        self.members, self.numeration = [u], u._numeration
        self.sequences: list[Hashable] = [None] * len(self.indices)
        self.initial_states = [0] * len(self.indices)
        self._normalise = (
            u._relative_states if up_to_a_constant and isinstance(u, BlockAdditive) else None
        )

    def step(self, states: Array, digits: Array) -> Array:
        """Return the states after each index has read its digit."""
        next_states = self.u._step(states, digits)
        return self._normalise(next_states) if self._normalise else next_states


class PhaseProduct:
    """The product of some sequences of roots of unity, each at its own index.

    The states of the factors are numbered consecutively, so that one table serves them all.

    Args:
        factors: the sequences, each under its character.
        indices: the index of each factor.
        where: an optional condition on the last states. It takes rows with each factor's own state
            number, and returns which rows count. The others contribute 0.
    """

    def __init__(
        self,
        factors: tuple[Character, ...],
        indices: tuple[Index, ...],
        where: Callable[[Array], Array] | None = None,
    ) -> None:
        self.factors, self.indices, self.where = factors, indices, where
        self.members = list(dict.fromkeys(psi.sequence for psi in factors))
        self.numeration = self.members[0]._numeration
        self.order = math.lcm(*(psi.order for psi in factors))
        exponents = (psi.initial_exponent * (self.order // psi.order) for psi in factors)
        self.initial_exponent = sum(exponents) % self.order
        # Every factor contributes to the product, so no two may share a state.
        self.sequences: list[Hashable] = list(range(len(factors)))
        state_counts = [len(psi.transitions) for psi in factors]
        self.initial_states: list[int] = np.cumsum([0, *state_counts[:-1]]).tolist()

    def __mul__(self, other: "PhaseProduct") -> "PhaseProduct":
        return PhaseProduct(self.factors + other.factors, self.indices + other.indices)

    def conj(self) -> "PhaseProduct":
        """Return the complex conjugate."""
        return PhaseProduct(tuple(psi.conj() for psi in self.factors), self.indices)

    @cached_property
    def residues(self) -> int:
        """The modulus that `residues_for` chooses."""
        return residues_for(self.factors)

    @cached_property
    def _transitions(self) -> Array:
        pairs = zip(self.factors, self.initial_states, strict=True)
        return np.concatenate([psi.transitions + first_state for psi, first_state in pairs])

    @cached_property
    def _exponents(self) -> Array:
        return np.concatenate([psi.exponents * (self.order // psi.order) for psi in self.factors])

    def step(self, states: Array, digits: Array) -> Array:
        """Return the states after each index has read its digit."""
        return np.asarray(self._transitions[states, digits])

    def exponent(self, states: Array, digits: Array) -> Array:
        """Return the power of z by which reading those digits multiplies the product."""
        return np.asarray(self._exponents[states, digits].sum(axis=0))


Weight = LetterTuple | PhaseProduct


def phase(psi: Character, index: Index) -> PhaseProduct:
    """Return psi(index), which can be multiplied by other such factors."""
    return PhaseProduct((psi,), (index,))


def residues_for(factors: tuple[Character, ...]) -> int:
    """Return the modulus by whose residues to sort the prefixes of a shift in base k.

    If the state of every factor depends only on its last L digits, then the shift modulo k^L and
    one factor's state determine the other's. One large Gram matrix then splits into k^L small ones,
    which is chosen if it is less work. Otherwise the result is 1.
    """
    memories = [psi.memory for psi in factors]
    if None in memories:
        return 1
    longest_memory = max((memory for memory in memories if memory is not None), default=0)
    modulus: int = factors[0].transitions.shape[1] ** min(longest_memory, _MAX_MEMORY)
    state_tuples = math.prod(len(psi.transitions) for psi in factors)
    # The work on a Gram matrix is cubic in its size.
    return modulus if modulus * modulus**3 <= state_tuples**3 else 1
