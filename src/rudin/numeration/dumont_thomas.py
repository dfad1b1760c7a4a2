"""The numeration of a morphism, after Dumont and Thomas: its `Blocks`, and which carries to use."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from rudin.algebra.integers import Point
from rudin.numeration import overlaps, relations
from rudin.numeration.blocks import Blocks
from rudin.numeration.indices import Question
from rudin.numeration.schedule import Schedule


@dataclass(frozen=True)
class DumontThomas(Blocks):
    """A `Numeration` whose kinds are the shapes. A prefix is its shape, and then its digits."""

    dimension = one = last_digits = 1

    @property
    def silent_digits(self) -> int:
        return int(max(self.code_lengths) == 1)

    def longest(self, height: int) -> int:
        return max(self.lengths(height))

    def extended(self, prefix: Point) -> list[Point]:
        return [(child, digit, *prefix[1:]) for digit, child in enumerate(self.images[prefix[0]])]

    def class_of(self, prefix: Point, dimension: int, modulus: int) -> Hashable:
        """Its shape, and whether it is 0."""
        return prefix[0], any(prefix[1:])

    def completed(self, prefix: Point) -> list[Point]:
        return [self.value([last, *prefix[1:]]) for last in range(self.code_lengths[prefix[0]])]

    def to_json(self) -> dict[str, Any]:
        images = list(map(list, self.images))
        return {"base": None, "images": images, "code_lengths": list(self.code_lengths)}

    def schedule(self, question: Question) -> Schedule:
        """Indices that only shift the summed variable have faster carries of their own."""
        if question.limits and overlaps.are_shifts(question):
            return overlaps.below_bounds(self, question)
        return relations.schedule(self, question)
