"""The carry transducer for any affine indices in a Dumont-Thomas numeration.

`relations` turns the indices into points that satisfy linear relations. At each level, every point
lies in a supertile. A carry is a row of integers:

    the type of each point's supertile | for each relation, a flag and a value

The *value* is the left side of the relation, evaluated at the starts of the supertiles. It is an
integer or a vector, as `length_vectors` explains. The *flag* marks an inequality that holds
wherever the points lie within their supertiles; its value is then no longer needed, and is set to
0. A carry is kept as long as every relation can still be satisfied within the supertiles.
"""

from dataclasses import replace

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows, widened
from rudin.algebra.graphs.search import reachable
from rudin.costs import CALLS
from rudin.limits import charge, check_memory
from rudin.numeration.indices import IndexSystem
from rudin.numeration.length_vectors import AtAllLevels, AtOneLevel, LengthVectors
from rudin.numeration.places import NO_DIGIT, level_from_edges
from rudin.numeration.relations import related_points
from rudin.numeration.supertiles import Supertiles
from rudin.numeration.transducer import CarryLevel, CarryTransducer

# The steps for each column of an edge: to build it, with machine or Python integers, and for the
# engine to follow it.
_BUILD_STEPS, _LONG_BUILD_STEPS, _ENGINE_STEPS = 2, 20, 8
# Past this, values overflow NumPy's integers, and carries for all levels are quicker.
_LONG_INDEX = 2**56


def transducer(numeration: Supertiles, system: IndexSystem) -> CarryTransducer:
    """Return the transducer for all lengths of input, or for one if the variables are bounded."""
    builder = LinearCarries(numeration, system)
    if system.variable_bound is None:
        return builder.for_all_lengths()
    if system.numeric_bounds:
        greatest_constant = max(0, *(index.constant[0] for index in system.all_indices))
        index_bound = system.variable_bound + greatest_constant
    else:
        index_bound = system.index_bound
    digit_count = numeration.digit_count(index_bound)

    repeats = not builder.relations or (index_bound > _LONG_INDEX and numeration.is_pisot)
    if repeats and builder.least_repeating_level < digit_count:
        levels, repeating = builder.last_and_repeating_levels(builder.top_types)
        levels += repeating * (digit_count - builder.least_repeating_level)
    else:
        top_carries = builder.with_integer_values(builder.top_types, None)
        levels = _trimmed(builder.levels_below(top_carries, digit_count))

    # A bounded point has its digit in one stage of each level. In the others it has 0, and so does
    # its bound.
    bound_digits = [
        [
            digit if place.point in stage else 0
            for digit in numeration.digits(bound, digit_count)
            for stage in reversed(builder.stages)
        ]
        for place, bound in zip(builder.places, system.numeric_bounds, strict=False)
    ]
    return CarryTransducer(
        numeration,
        levels,
        repeating_level=None,
        final_places=list(range(len(builder.places))),
        min_digits=len(levels),
        bound_digits=bound_digits,
        bound_count=len(bound_digits),
    )


class LinearCarries:
    """The builder of one carry transducer for related points.

    Attributes:
        relations: the relations between the points.
        places: the uses of the points.
        stages: the groups of points that move down a level together. Each stage is one level of the
            transducer. If there is no input to keep in step with, the points move one at a time,
            which makes far fewer edges.
        least_repeating_level: from this level up, the supertiles are longer than every constant.
        top_types: one row with the types before any digit, when all points are in the first
            supertile.
    """

    def __init__(self, numeration: Supertiles, system: IndexSystem) -> None:
        self._numeration = numeration
        self._point_count, self.relations, self.places = related_points(system)
        self._bound_count = len(system.bounds)
        self._has_free_variable = bool(system.free)
        self._edge_count = 0
        points = list(range(self._point_count))
        has_no_input = system.numeric_bounds and not system.free
        self.stages = [[point] for point in points] if has_no_input else [points]
        self._constants = [relation.constant for relation in self.relations]
        greatest_constant = max(map(abs, self._constants), default=0)
        self.least_repeating_level = numeration.digit_count(greatest_constant)
        self.top_types = np.zeros((1, self._point_count), np.int64)

    def _flags_and_values(self, carries: Array) -> Array:
        """Return a view of the carries as [carry, relation, flag and then the value's entries]."""
        columns = carries[:, self._point_count :]
        width = columns.shape[1] // len(self.relations) if self.relations else 2
        return columns.reshape(len(carries), len(self.relations), width)

    def with_integer_values(self, carries: Array, vectors: AtAllLevels | None) -> Array:
        """Return carries whose values are integers that include the constants of the relations.

        The given carries have `vectors` for values, which are evaluated at the least repeating
        level. If that is None, they have only types, and all their supertiles start at 0.
        """
        result = np.zeros((len(carries), self._point_count + 2 * len(self.relations)), object)
        result[:, : self._point_count] = carries[:, : self._point_count]
        new, old = self._flags_and_values(result), self._flags_and_values(carries)
        if vectors is not None:
            new[..., 0] = old[..., 0]
            new[..., 1] = vectors.at_least_level(old[..., 1:])
        is_unflagged = 1 - new[..., 0]
        new[..., 1] += np.array(self._constants, object) * is_unflagged
        return result

    def satisfiable(self, carries: Array, subdivided: int, vectors: LengthVectors) -> Array:
        """Return which carries are not proved impossible, and flag the inequalities that must hold.

        The first `subdivided` points already lie in subtiles, and the others still in the parents.
        """
        is_satisfiable = np.ones(len(carries), bool)
        flags_and_values = self._flags_and_values(carries)
        types = carries[:, : self._point_count].astype(np.int64, copy=False)
        flagged = np.eye(1, flags_and_values.shape[2], dtype=int)
        for number, (multiples, constant, is_inequality) in enumerate(self.relations):
            # A point lies from 0 to its supertile's length - 1 past the start. So the left side
            # ranges from low + low_constant to high + high_constant.
            low = high = flags_and_values[:, number, 1:]
            for point in np.flatnonzero(multiples):
                lengths = vectors.lengths[int(point < subdivided)] * multiples[point]
                if multiples[point] > 0:
                    high = high + lengths[types[:, point]]
                else:
                    low = low + lengths[types[:, point]]
            missing_constant = 0 if vectors.includes_constants else constant
            low_constant = missing_constant - sum(min(multiple, 0) for multiple in multiples)
            high_constant = missing_constant - sum(max(multiple, 0) for multiple in multiples)

            is_flagged = flags_and_values[:, number, 0] != 0
            is_always_negative = vectors.is_positive(-high, -high_constant)
            is_satisfiable &= is_flagged | ~is_always_negative
            if is_inequality:
                always_holds = vectors.is_positive(low, low_constant + 1)
                flags_and_values[is_flagged | always_holds, number] = flagged
            else:
                is_satisfiable &= ~vectors.is_positive(low, low_constant)
        return is_satisfiable

    def _subdivide(
        self, carries: Array, stage: list[int], vectors: LengthVectors
    ) -> tuple[Array, Array, Array]:
        """Move the points of a stage into subtiles, in every way that leaves a possible carry.

        Return for each such way the number of its upper carry, each point's digit, and its carry.
        """
        uppers = np.arange(len(carries))
        digits = np.full((len(carries), self._point_count), NO_DIGIT, np.int32)
        for point in stage:
            types = carries[:, point].astype(np.int64)
            check_memory(len(types) * vectors.subtile_table.shape[1], "stored edges")
            sources, digit = np.nonzero(vectors.subtile_table[types] >= 0)
            entries = len(sources) * carries.shape[1]
            check_memory(2 * entries, "stored edges")  # The rows are copied below.
            steps_per_entry = _LONG_BUILD_STEPS if carries.dtype == object else _BUILD_STEPS
            charge(5 * CALLS + entries * steps_per_entry)
            carries, uppers, digits = carries[sources], uppers[sources], digits[sources]
            types = types[sources]

            values = self._flags_and_values(carries)[..., 1:]
            if point == 0:  # The first point to move begins a new level.
                values[:] = vectors.from_the_level_above(values)
            multiples = np.array([x.multiples[point] for x in self.relations], np.int64)
            values += multiples[:, None] * vectors.digit_values[types, digit][:, None]
            carries[:, point] = vectors.subtile_table[types, digit]
            digits[:, point] = digit

            kept = self.satisfiable(carries, point + 1, vectors)
            carries, uppers, digits = carries[kept], uppers[kept], digits[kept]
        return uppers, digits, carries

    def _all_stages(
        self, carries: Array, vectors: LengthVectors, levels_ahead: int = 0
    ) -> tuple[list[CarryLevel], Array]:
        """Return the transitions that move all points down one level, and the carries below.

        The last stage comes first. The work is refused if `levels_ahead` more would not fit.
        """
        levels = []
        for stage in self.stages:
            upper_count = len(carries)
            uppers, digits, ends = self._subdivide(carries, stage, vectors)
            carries, lowers = _distinct(ends)
            self._edge_count += len(uppers)
            edges_ahead = len(uppers) * len(self.stages) * levels_ahead // 3
            steps_per_edge = _ENGINE_STEPS * (2 + len(self.places))
            charge(0, ahead=(self._edge_count + edges_ahead) * steps_per_edge)
            input_digits = digits[:, 0] if self._has_free_variable else np.zeros_like(uppers)
            levels.append(
                level_from_edges(
                    self._numeration,
                    self.places,
                    np.column_stack([uppers, input_digits, lowers, digits]),
                    upper_count=upper_count,
                    lower_count=len(carries),
                    subtile_types=vectors.subtile_types if self._has_free_variable else [[0]],
                    is_last=vectors.is_last,
                )
            )
        return levels[::-1], carries

    def levels_below(self, carries: Array, top_level: int) -> list[CarryLevel]:
        """Return the levels below carries with integer values at `top_level`, the lowest first."""
        levels: list[CarryLevel] = []
        weight = 2 + max((sum(map(abs, x.multiples)) for x in self.relations), default=0)
        for level in reversed(range(top_level)):
            may_overflow = self._numeration.max_supertile_size(level + 1) * weight >= 2**62
            carries = carries.astype(object) if may_overflow else widened(carries, 2)
            vectors = AtOneLevel(self._numeration, level, carries.dtype)
            stages, carries = self._all_stages(carries, vectors, levels_ahead=level)
            levels = stages + levels
        return levels

    def vectors_at_all_levels(self) -> AtAllLevels:
        """Return the lengths as vectors that serve every level from the least repeating one."""
        has_values = bool(self.relations)
        return AtAllLevels(self._numeration, self.least_repeating_level, has_values)

    def last_and_repeating_levels(
        self, top_carries: Array
    ) -> tuple[list[CarryLevel], list[CarryLevel]]:
        """Return the transitions below the least repeating level, and those for each level above.

        The `top_carries` get the first numbers. If they lack values, those are 0.
        """
        vectors = self.vectors_at_all_levels()
        width = self._point_count + len(self.relations) * (1 + vectors.degree)

        def successors(carries: Array) -> tuple[Array, Array]:
            for stage in self.stages:
                carries, _ = _distinct(self._subdivide(carries, stage, vectors)[2])
                charge(0, ahead=len(carries) * _ENGINE_STEPS * width * self._numeration.base**2)
            # Only the set of carries is wanted here, so the sources of the edges do not matter.
            return np.zeros(len(carries), np.int64), carries

        padded = np.pad(top_carries, [(0, 0), (0, width - top_carries.shape[1])])
        carries = reachable(padded, successors).rows

        # These carries are closed under a level, so those below it are given the same numbers.
        (last_stage, *earlier_stages), lower_carries = self._all_stages(carries, vectors)
        _, ranks = _distinct(np.concatenate([carries, lower_carries]))
        numbers = ranks[: len(carries)].argsort()[ranks[len(carries) :]]
        renumbered = last_stage.edges._replace(lower=numbers[last_stage.edges.lower])
        stages = [replace(last_stage, edges=renumbered, lower_count=len(carries)), *earlier_stages]

        with_integers = self.with_integer_values(carries, vectors)
        last_levels = _trimmed(self.levels_below(with_integers, self.least_repeating_level))
        # Keep only the carries from which some number of repetitions leads into the last levels.
        is_useful = _has_an_edge(last_levels[-1])
        while True:
            repeating = _trimmed(stages, is_useful)
            is_newly_useful = _has_an_edge(repeating[-1]) & ~is_useful
            if not is_newly_useful.any():
                return last_levels, repeating
            is_useful = is_useful | is_newly_useful

    def for_all_lengths(self, top_carries: Array | None = None) -> CarryTransducer:
        """Return the transducer with a repeating level. By default it starts from `top_types`."""
        top_carries = self.top_types if top_carries is None else top_carries
        last_levels, (repeating_level,) = self.last_and_repeating_levels(top_carries)
        return CarryTransducer(
            self._numeration,
            last_levels,
            repeating_level,
            final_places=list(range(len(self.places))),
            min_digits=len(last_levels),
            bound_count=self._bound_count,
        )


def _distinct(rows: Array) -> tuple[Array, Array]:
    """Return the distinct rows of integers of any sign and size, and the rank of each given row."""
    least = rows.min(axis=0, initial=0)
    if rows.dtype == object or int((rows - least).max(initial=0)) * len(rows) >= 2**61:
        # Replacing each entry by its rank within its column keeps the order of the rows.
        small = np.column_stack([np.unique(column, return_inverse=True)[1] for column in rows.T])
        _, ranks = distinct_rows(small)
        return rows[np.unique(ranks, return_index=True)[1]], ranks
    distinct, ranks = distinct_rows(rows - least)
    return distinct + least, ranks


def _has_an_edge(level: CarryLevel) -> Array:
    """Return for each upper carry whether some edge leaves it."""
    return np.bincount(level.edges.upper, minlength=level.upper_count) > 0


def _trimmed(levels: list[CarryLevel], is_useful: Array | None = None) -> list[CarryLevel]:
    """Return consecutive levels, the lowest first, without the edges that lead to a dead end.

    `is_useful` says which carries below the lowest level count. By default all do.
    """
    trimmed = []
    for level in levels:
        kept = level if is_useful is None else level.restricted(is_useful[level.edges.lower])
        trimmed.append(kept)
        is_useful = _has_an_edge(kept)
    return trimmed
