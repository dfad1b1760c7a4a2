"""The cuts for any linear indices in a morphism's numeration.

The indices, and the variables that they do not settle, are *points*, which linear *relations* tie
together. Each point lies in a block. A carry is the shapes of the blocks, with the value that each
relation has at their starts. It is kept while every relation can be met within the blocks.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array, distinct_rows, widened
from rudin.algebra.graphs import reachable
from rudin.costs import CALLS
from rudin.limits import hold, spend
from rudin.numeration.blocks import Blocks
from rudin.numeration.cuts import Place, cut_of
from rudin.numeration.indices import Question
from rudin.numeration.scales import AllHeights, OneHeight, Scale
from rudin.numeration.schedule import Cut, Schedule

_EDGE_STEPS = 2  # for each column of an edge, to make it here
_ENGINE_STEPS = 8  # and to follow it in the engine
_TALL = 2**56  # past this, values leave NumPy's integers, and carries for all heights are quicker


class Relation(NamedTuple):
    """A multiple of each point and a constant add up to 0; or if it is a bound, to at least 0."""

    multiples: tuple[int, ...]
    constant: int
    is_bound: bool = False


def schedule(numeration: Blocks, question: Question) -> Schedule:
    """The cuts of a question. With nothing to read, each takes one point, so edges are few."""
    longest, limits = question.longest, question.limits
    related = Related(numeration, question)
    if longest is None:
        return related.closed()
    constant = max(0, *(index.constant[0] for index in question.every_index))
    reach = longest + constant if limits else question.reach
    height = numeration.height(reach)
    if related.floor < height and (
        not related.relations or (reach > _TALL and numeration.is_pisot)
    ):
        cuts, top = related.under_a_top(related.first)
        cuts += top * (height - related.floor)
    else:
        cuts = _trimmed(related.below(related.at_height(related.first, None), height))
    digits = [
        [
            a * (place.point in points)
            for a in numeration.digits(bound, height)
            for points in related.stages[::-1]
        ]
        for place, bound in zip(related.places, limits, strict=False)
    ]
    return Schedule(
        numeration, cuts, None, list(range(len(related.places))), 0, len(cuts), digits, len(digits)
    )


def _relations_of(question: Question) -> tuple[list[Relation], list[Place], int]:
    """The relations, the point of each index, and how many points there are.

    An index takes the place of a summed variable that it settles, as n + r does for r beside n.
    The relations are then fewer, and the variable leaves only the bound that it is at least 0.
    """
    names, indices = question.read + question.summed, question.every_index
    own = [(*(m for (m,) in index.slopes(names)), *index.constant) for index in indices]
    units = [tuple(row) for row in np.eye(len(names), len(names) + 1, dtype=int).tolist()]
    points, forms = list(units), {form: np.array(form, object) for form in [*units, *own]}
    for at in range(len(question.read), len(names)):
        rivals = [f for f in own if f not in points and abs(forms[f][at]) == 1]
        if rivals and units[at] not in own:
            points[at] = min(rivals, key=lambda form: np.abs(forms[form][:-1]).sum())
            change = (forms[points[at]] - units[at]) * forms[points[at]][at]
            forms = {name: form - form[at] * change for name, form in forms.items()}
    points += [form for form in dict.fromkeys(own) if form not in points]
    relations = []
    for name, (*multiples, constant) in forms.items():
        minus_itself = [-(name == point) for point in points[len(names) :]]
        if any(minus_itself) or (name not in points and min(*multiples, constant) < 0):
            relations.append(Relation((*multiples, *minus_itself), constant, name not in points))
    roles = ["upper bound"] * len(question.bounds) + ["sequence"] * len(question.indices)
    return relations, list(map(Place, map(points.index, own), roles)), len(points)


class Related:
    """The carries of some points. Each is a row: their shapes, then for each relation whether it is
    sure to hold, and its value. If something `is_read`, that is the first point."""

    def __init__(self, numeration: Blocks, question: Question) -> None:
        relations, self.places, points = _relations_of(question)
        self._numeration = numeration
        self.relations = relations
        self._bounded = len(question.bounds)
        self._points, self._is_read, self._edges = points, bool(question.read), 0
        every, one_by_one = list(range(points)), question.limits and not question.read
        self.stages = [[point] for point in every] if one_by_one else [every]
        self._constants = [relation.constant for relation in relations]
        self.floor = numeration.height(max(map(abs, self._constants), default=0))
        self.first = np.zeros((1, points), np.int64)  # all in the first block; values are added

    def _values(self, rows: Array) -> Array:
        """[carry, relation, flag and then value], as a view."""
        width = (rows.shape[1] - self._points) // len(self.relations) if self.relations else 2
        return rows[:, self._points :].reshape(len(rows), len(self.relations), width)

    def at_height(self, rows: Array, scale: AllHeights | None) -> Array:
        """Carries for all heights, or bare shapes, with their values as numbers at the floor."""
        found = np.zeros((len(rows), self._points + 2 * len(self.relations)), object)
        found[:, : self._points] = rows[:, : self._points]
        own, given = self._values(found), self._values(rows)
        if scale is not None:
            own[..., 0], own[..., 1] = given[..., 0], scale.at_floor(given[..., 1:])
        own[..., 1:] += np.array(self._constants, object)[:, None] * (1 - own[..., :1])
        return found

    def possible(self, rows: Array, done: int, scale: Scale) -> Array:
        """Which carries can be met, when so many points have been cut. Sure bounds are marked."""
        kept, values = np.ones(len(rows), bool), self._values(rows)
        shapes = rows[:, : self._points].astype(np.int64, copy=False)
        for at, (multiples, constant, is_bound) in enumerate(self.relations):
            ends, constant = [values[:, at, 1:], values[:, at, 1:]], constant * scale.adds_constants
            for point in np.flatnonzero(multiples):
                lengths = scale.lengths[int(point < done)] * multiples[point]
                ends[multiples[point] > 0] = ends[multiples[point] > 0] + lengths[shapes[:, point]]
            least, most = (constant - sum(f(m, 0) for m in multiples) for f in (min, max))
            is_sure = values[:, at, 0] != 0
            kept &= is_sure | ~scale.is_positive(-ends[1], -most)
            if is_bound:
                values[is_sure | scale.is_positive(ends[0], least + 1), at] = np.eye(
                    1, values.shape[2], dtype=int
                )
            else:
                kept &= ~scale.is_positive(ends[0], least)
        return kept

    def _cut(self, rows: Array, points: list[int], scale: Scale) -> tuple[Array, Array, Array]:
        """The edges on which these points take a child: upper carries, digits, and lower rows."""
        uppers, digits = np.arange(len(rows)), np.full((len(rows), self._points), -1, np.int32)
        for point in points:
            shapes = rows[:, point].astype(np.int64)
            sources, digit = np.nonzero(scale.children[shapes] >= 0)
            hold(2 * len(sources) * rows.shape[1], "stored edges")  # The rows are copied below.
            spend(
                5 * CALLS
                + len(sources) * rows.shape[1] * (_EDGE_STEPS if rows.dtype != object else 20)
            )
            rows, uppers, digits = rows[sources], uppers[sources], digits[sources]
            shapes = shapes[sources]
            values = self._values(rows)[..., 1:]
            if point == 0:
                values[:] = scale.lowered(values)
            multiples = np.array([x.multiples[point] for x in self.relations], np.int64)
            values += multiples[:, None] * scale.starts[shapes, digit][:, None]
            rows[:, point], digits[:, point] = scale.children[shapes, digit], digit
            kept = self.possible(rows, point + 1, scale)
            rows, uppers, digits = rows[kept], uppers[kept], digits[kept]
        return uppers, digits, rows

    def _height(self, rows: Array, scale: Scale, ahead: int = 0) -> tuple[list[Cut], Array]:
        """The cuts of one height, from the bottom, and the carries below. So many lie `ahead`."""
        cuts = []
        for points in self.stages:
            (uppers, digits, ends), count = self._cut(rows, points, scale), len(rows)
            rows, lowers = _distinct(ends)
            self._edges += len(uppers)
            to_come = len(uppers) * len(self.stages) * ahead // 3
            spend(0, ahead=(self._edges + to_come) * _ENGINE_STEPS * (2 + len(self.places)))
            table = np.column_stack([uppers, digits[:, 0] * self._is_read, lowers, digits])
            children = scale.kinds if self._is_read else [[0]]
            cuts.append(
                cut_of(
                    self._numeration, self.places, table, count, len(rows), children, scale.is_last
                )
            )
        return cuts[::-1], rows

    def below(self, rows: Array, top: int) -> list[Cut]:
        """The cuts from height 0 up to carries whose values are numbers at the height `top`."""
        cuts = list[Cut]()
        weight = 2 + max((sum(map(abs, x.multiples)) for x in self.relations), default=0)
        for height in reversed(range(top)):
            is_long = self._numeration.longest(height + 1) * weight >= 2**62
            rows = rows.astype(object) if is_long else widened(rows, 2)
            own, rows = self._height(rows, OneHeight(self._numeration, height, rows.dtype), height)
            cuts = own + cuts
        return cuts

    def all_heights(self) -> AllHeights:
        """The scale for carries that serve all heights from the floor up."""
        return AllHeights(self._numeration, self.floor, has_values=bool(self.relations))

    def under_a_top(self, seeds: Array) -> tuple[list[Cut], list[Cut]]:
        """The cuts below the floor, and those of each height above. The seeds come first there."""
        scale = self.all_heights()
        width = self._points + len(self.relations) * (1 + scale.degree)

        def edges(rows: Array) -> tuple[Array, Array]:
            for points in self.stages:
                rows = _distinct(self._cut(rows, points, scale)[2])[0]
                spend(0, ahead=len(rows) * _ENGINE_STEPS * width * self._numeration.base**2)
            return np.zeros(len(rows), np.int64), rows

        rows = reachable(np.pad(seeds, [(0, 0), (0, width - seeds.shape[1])]), edges).rows
        (last, *others), lower = self._height(rows, scale)
        ranks = _distinct(np.concatenate([rows, lower]))[1]
        numbers = ranks[: len(rows)].argsort()[ranks[len(rows) :]]
        last = replace(
            last, edges=last.edges._replace(lower=numbers[last.edges.lower]), lowers=len(rows)
        )
        cuts = _trimmed(self.below(self.at_height(rows, scale), self.floor))
        useful, before = _sources(cuts[-1]), None
        while before is None or (useful != before).any():
            top = _trimmed([last, *others], before := useful)
            useful = useful | _sources(top[-1])
        return cuts, top

    def closed(self, seeds: Array | None = None) -> Schedule:
        """The schedule with a top."""
        cuts, (top,) = self.under_a_top(self.first if seeds is None else seeds)
        return Schedule(
            self._numeration,
            cuts,
            top,
            list(range(len(self.places))),
            0,
            len(cuts),
            [],
            self._bounded,
        )


def _distinct(rows: Array) -> tuple[Array, Array]:
    """The distinct rows of any integers, and each row's rank."""
    least = rows.min(axis=0, initial=0)
    if rows.dtype == object or int((rows - least).max(initial=0)) * len(rows) >= 2**61:
        ranks = distinct_rows(
            np.column_stack([np.unique(x, return_inverse=True)[1] for x in rows.T])
        )[1]
        return rows[np.unique(ranks, return_index=True)[1]], ranks
    found, ranks = distinct_rows(rows - least)
    return found + least, ranks


def _sources(cut: Cut) -> Array:
    return np.bincount(cut.edges.upper, minlength=cut.uppers) > 0


def _trimmed(cuts: list[Cut], useful: Array | None = None) -> list[Cut]:
    """Cuts, from the bottom, with only the edges that lead down to some carries, or to any."""
    found = []
    for cut in cuts:
        found.append(cut if useful is None else cut.only(useful[cut.edges.lower]))
        useful = _sources(found[-1])
    return found
