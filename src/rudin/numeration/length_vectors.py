"""Integer combinations of supertile lengths, at one level or at all levels together.

A carry in a Dumont-Thomas numeration contains such combinations, which are called *values* here. At
one level a value is an integer. In a Pisot numeration a value at all levels is a sequence that
obeys the Pisot recurrence, so it is stored as the vector of its first terms.

A carry is discarded only if it is proved to be impossible at every level. Finitely many remain
(Carton, Couvreur, Delacourt and Ollinger, arXiv:2406.09868).
"""

from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.numbers.number_fields import FIRST_BITS, NumberField
from rudin.errors import InputError
from rudin.limits import charge
from rudin.numeration.supertiles import Supertiles

_LOOK_AHEAD = 24  # So many levels are tested one by one. With more, more carries are discarded.
_VALUES_AT_ONCE = 2**14  # Each value takes a row of floats for those levels.
_MARGIN = 2.0**-40  # Times the terms of a sum of floats, this is far above its rounding error.


class LengthVectors:
    """The lengths that one subdivision of the supertiles involves.

    Every length and every value is a vector of integers along the last axis of its array.

    Attributes:
        lengths: [0 for the parents and 1 for the subtiles, type, coordinate].
        digit_values: [parent type, digit, coordinate], where each subtile starts.
        subtile_types: for each parent type, the types of its subtiles.
        subtile_table: the same as an array [parent type, digit], with -1 where there is none.
        is_last: whether the subtiles are single terms.
        includes_constants: whether a value includes the constant term of its relation.
    """

    lengths: Array
    digit_values: Array
    includes_constants = True

    def __init__(self, numeration: Supertiles, level: int) -> None:
        types = range(len(numeration.images))
        self.is_last = level == 0
        self.subtile_types = [list(numeration.subtile_types(x, level)) for x in types]
        self.subtile_table = np.array(
            [row + [-1] * (numeration.base - len(row)) for row in self.subtile_types]
        )

    def from_the_level_above(self, values: Array) -> Array:
        """Return values that refer to the parents' level, rewritten for the subtiles' level."""
        return values

    def is_positive(self, values: Array, constant: int) -> Array:
        """Return for each value whether it is proved positive after adding the constant."""
        return np.asarray(values[:, 0] > -constant)


class AtOneLevel(LengthVectors):
    """The subdivision into subtiles of one level, where a value has a single coordinate."""

    def __init__(self, numeration: Supertiles, level: int, dtype: Any) -> None:
        super().__init__(numeration, level)
        lengths = np.array([numeration.lengths(level + 1), numeration.lengths(level)], dtype)
        self.lengths = lengths[..., None]
        self.digit_values = numeration.digit_values(level).astype(dtype)[..., None]


class AtAllLevels(LengthVectors):
    """The subdivision into subtiles of any level from `least_level` up.

    The coordinates of a value are the integers that it gives at the levels 1, 2, ..., `degree`.
    """

    includes_constants = False  # A constant does not obey the recurrence.

    def __init__(self, numeration: Supertiles, least_level: int, has_values: bool) -> None:
        super().__init__(numeration, 1)
        # Without any value no recurrence is needed, and that of the polynomial x will do.
        polynomial = numeration.pisot_polynomial if has_values else (0, 1)
        if polynomial is None:
            raise InputError(
                "rudin answers this only in base k or in a Pisot numeration, and this morphism has "
                "no Pisot numeration: the lengths of its images do not obey the recurrence of a "
                "Pisot number's minimal polynomial. Counts and sums at a length work for any "
                "morphism."
            )
        self.degree = len(polynomial) - 1
        levels = range(1, 1 + self.degree)
        # A vector times this matrix gives the same sequence, one level later.
        self._shift = NumberField(polynomial).companion().T
        lengths = np.array([numeration.lengths(level) for level in levels], object).T
        self.lengths = widened(np.array([lengths @ self._shift, lengths]), 1)
        self.digit_values = widened(np.stack([numeration.digit_values(x) for x in levels], -1), 1)
        to_the_least_level = np.linalg.matrix_power(self._shift, least_level - 1)
        self._at_least_level = to_the_least_level[:, 0]
        if has_values:
            self._prepare_sign_test(numeration, least_level, to_the_least_level)

    def _prepare_sign_test(
        self, numeration: Supertiles, least_level: int, to_the_least_level: Array
    ) -> None:
        """Tabulate the linear maps from a value to its terms at the next levels, and to its tail.

        Each term is divided by the length of the first supertile of its level, so that floats do
        not overflow. The tail is split into one geometric sequence for each root of the recurrence.
        """
        columns = list(to_the_least_level.T)
        for _ in range(_LOOK_AHEAD):
            columns.append(self._shift @ columns[-1])
        to_terms = np.array(columns).T  # [coordinate, level]
        self._first_lengths = [numeration.lengths(least_level + j)[0] for j in range(len(columns))]
        self._to_scaled_terms = (to_terms / np.array(self._first_lengths, object)).astype(float)
        geometric_parts = numeration.perron_root.inverse_vandermonde
        to_parts = to_terms[:, -len(geometric_parts) :] @ geometric_parts
        self._to_geometric_parts = (to_parts / (self._first_lengths[-1] << FIRST_BITS)).astype(
            float
        )

    def from_the_level_above(self, values: Array) -> Array:
        return np.asarray(values @ self._shift.astype(np.int64))

    def at_least_level(self, values: Array) -> Array:
        """Return the integers that these values give at the least level."""
        return np.asarray(values.astype(object) @ self._at_least_level)

    def is_positive(self, values: Array, constant: int) -> Array:
        """Return for each value whether, plus the constant, it is proved positive at all levels."""
        charge(len(values) * _LOOK_AHEAD)
        if len(values) <= _VALUES_AT_ONCE:
            return self._is_positive(values, constant)
        batches = np.array_split(values, -(-len(values) // _VALUES_AT_ONCE))
        return np.concatenate([self._is_positive(batch, constant) for batch in batches])

    def _is_positive(self, values: Array, constant: int) -> Array:
        approximations = values.astype(float)
        scaled_constants = np.array([constant / length for length in self._first_lengths])
        weights = abs(self._to_scaled_terms).max(axis=1) + abs(self._to_geometric_parts).sum(axis=1)
        rounding_bound = _MARGIN * (1 + abs(approximations) @ weights)
        first_terms = approximations @ self._to_scaled_terms + scaled_constants
        # From there on the Perron root's part only grows, and the other parts only shrink.
        parts = approximations @ self._to_geometric_parts
        tail_bound = parts[:, 0] - abs(parts[:, 1:]).sum(axis=1) + min(0, scaled_constants[-1])
        is_proved = np.minimum(first_terms.min(axis=1), tail_bound) > rounding_bound
        is_a_positive_constant = ~values.any(axis=1) & (constant > 0)
        return np.asarray(is_proved | is_a_positive_constant)
