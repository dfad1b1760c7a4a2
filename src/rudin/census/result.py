"""The result of a census: its counts, and its solutions one by one or by class."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import exact_text
from rudin.census.job import Job
from rudin.census.units import Tally
from rudin.display import Shown, Table
from rudin.errors import InputError
from rudin.limits import require
from rudin.sequences.blockadditive import BlockAdditive
from rudin.text import Text


@dataclass(frozen=True)
class CensusClass:
    """Weight functions whose sequences differ by periodic ones, as `Census.classes` gives them.

    `count` of them are uncorrelated, and `member` is one of those. They meet the
    `difference_condition` all together or not at all.

    >>> found = next(rudin.run_census(2, "Z2", 3).classes(beyond_only=True))
    >>> found.count, found.difference_condition, found.member.describe()
    (4, False, 'block-additive, base 2, rank 3, over Z2')
    """

    member: BlockAdditive
    count: int
    difference_condition: bool

    def _as_sequence(self) -> BlockAdditive:
        """Return the member, for a function that takes a sequence."""
        return self.member


def require_listable(count: int) -> None:
    """Refuse to list this many solutions one by one if that is beyond the limits."""
    hint = "Take them by class (--classes FILE; in Python, classes())"
    require(count, "finds", "listing every function", hint)


@dataclass(frozen=True, repr=False)
class Census(Shown):
    """The result of `run_census`: exact counts of the uncorrelated functions in a family.

    The family has `total` weight functions with f(0, ..., 0) = 0, of which `examined` were tested.
    Of the uncorrelated ones, `difference_condition` meet that condition and `beyond` do not.
    `histogram` counts the others by the first shift at which u(n + r) - u(n) is not uniform (at
    order 3, those that pass order 2 by a pair of shifts). It is None if it was not asked for.

    >>> census = rudin.run_census(2, "Z2", 3)
    >>> census.total, census.difference_condition, census.beyond, census.histogram
    (128, 32, 8, {'1': 74, '2': 10, '4': 4})
    """

    total: int
    examined: int
    difference_condition: int
    beyond: int
    histogram: dict[str, int] | None
    _job: Job
    _tallies: tuple[Tally, ...]

    @property
    def uncorrelated(self) -> int:
        """The number of functions proved uncorrelated."""
        return self.difference_condition + self.beyond

    @property
    def exhaustive(self) -> bool:
        """Whether the whole family was examined."""
        return not self._job.sample and self.examined == self.total

    def _rows(self, stored: bytes) -> Array:
        return np.frombuffer(stored, np.uint8).reshape(-1, self._job.size)

    @property
    def _zero_function(self) -> BlockAdditive:
        """The member of the family whose weights are all 0."""
        return self._job.sequence(self._job.representative(0))

    def _weight_blocks(self, beyond_only: bool) -> Iterator[Array]:
        """Return the solutions as arrays [solution, digit, digit, ...], or refuse if
        there are too many.
        """
        require_listable(self.beyond if beyond_only else self.uncorrelated)
        base, rank = self._job.base, self._job.rank
        # In flat weights the least significant digit changes fastest.
        shape, axes = (-1, *[base] * rank), (0, *range(rank, 0, -1))
        return (block.reshape(shape).transpose(axes) for block in self._flat_blocks(beyond_only))

    def _flat_blocks(self, beyond_only: bool) -> Iterator[Array]:
        """Yield arrays whose rows are the flat weights of the solutions."""
        job = self._job
        for tally in self._tallies:
            if not beyond_only:
                yield from (job.gauged(row, job.gauges()) for row in self._rows(tally.classes))
                yield self._rows(tally.meeting)
            yield self._rows(tally.beyond)
            for weights, count in zip(
                job.representatives(self._rows(tally.members)), tally.counts, strict=True
            ):
                from rudin.census import gauges

                its_gauges = gauges.listed(job, weights, count)
                yield from (
                    job.gauged(weights, its_gauges[i : i + 2**16]) for i in range(0, count, 2**16)
                )

    def finds(self, *, beyond_only: bool = False) -> Iterator[BlockAdditive]:
        """Yield each uncorrelated function once, in a fixed order. A sample may draw one twice.

        With `beyond_only`, those that meet the difference condition are left out.

        >>> [u.weights.tolist() for u in rudin.run_census(2, "Z2", 2).finds()]
        [[[0, 1], [0, 0]], [[0, 0], [1, 0]], [[0, 0], [0, 1]], [[0, 1], [1, 1]]]
        """
        blocks = self._weight_blocks(beyond_only)
        return (BlockAdditive(weights, self._job.group) for block in blocks for weights in block)

    def classes(self, *, beyond_only: bool = False) -> Iterator[CensusClass]:
        """Yield each class that contains uncorrelated functions, with their number and one of them.

        Two functions are in one class if their sequences differ by one of period k^(L-1).

        >>> [each.count for each in rudin.run_census(2, "Z2", 3).classes()]
        [8, 8, 8, 8, 4, 4]
        """
        if self._job.sample:
            raise InputError(
                "a sample draws single functions, and counts no class. List its finds."
            )
        return (
            CensusClass(self._job.sequence(member), count, meets)
            for tally in self._tallies
            for member, count, meets in self._classes_in(tally)
            if not (meets and beyond_only)
        )

    def _classes_in(self, tally: Tally) -> Iterator[tuple[Array, int, bool]]:
        """Yield a member, the number of solutions and the difference condition, for each class."""
        job = self._job
        yield from ((row, job.class_size, True) for row in self._rows(tally.classes))
        for stored, meets in ((tally.meeting, True), (tally.beyond, False)):
            rows = self._rows(stored)
            numbers = job.numbers(job.representatives(rows))
            _, firsts, counts = np.unique(numbers, return_index=True, return_counts=True)
            yield from ((rows[i], n, meets) for i, n in zip(firsts, counts.tolist(), strict=True))
        yield from (
            (row, n, False) for row, n in zip(self._rows(tally.members), tally.counts, strict=True)
        )

    @cached_property
    def class_counts(self) -> tuple[int, int] | None:
        """The numbers of classes with solutions that meet the difference condition, and
        that do not.
        """
        if self._job.sample:
            return None
        kinds = Counter(meets for tally in self._tallies for _, _, meets in self._classes_in(tally))
        return kinds[True], kinds[False]

    def to_json(self) -> dict[str, Any]:
        """Return the parameters, and the counts as strings."""
        job = self._job
        counts = ("total", "examined", "uncorrelated", "difference_condition", "beyond")
        return {
            **{"base": job.base, "group": str(job.group), "rank": job.rank, "order": job.order},
            **{"sample": bool(job.sample), "exhaustive": self.exhaustive},
            **{key: exact_text(getattr(self, key)) for key in counts},
            "classes": self.class_counts
            and dict(zip(counts[3:], map(exact_text, self.class_counts), strict=True)),
            "histogram": self.histogram and {r: exact_text(n) for r, n in self.histogram.items()},
        }

    def _blocks(self) -> list[str | Table]:
        job = self._job
        family = f"{job.group.order}^{job.size - 1}"
        scope = f"all ${family} = {exact_text(self.total)}$ functions"
        if job.sample:
            scope = f"a SAMPLE of {self.examined} of the ${family}$ functions (seed {job.seed})"
        elif not self.exhaustive:
            scope = f"INCOMPLETE, {exact_text(self.examined)} of the ${family}$ functions"
        blocks: list[str | Table] = [
            Text(f"Base {job.base}, rank {job.rank}, over ${job.group}$: {scope}."),
            f"{exact_text(self.uncorrelated)} are uncorrelated at order {job.order}: "
            f"{exact_text(self.difference_condition)} meet the difference condition and "
            f"{exact_text(self.beyond)} lie beyond it.",
        ]
        if self.class_counts and job.sieved:
            blocks.append(
                "These make {} whole classes, and part of {} more.".format(*self.class_counts)
            )
        rows = tuple((r, exact_text(n)) for r, n in (self.histogram or {}).items())
        return blocks + ([Table(("first failing shift", "functions"), rows)] if rows else [])
