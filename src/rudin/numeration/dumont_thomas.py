"""The Dumont-Thomas numeration system of a morphic word.

`supertiles` has its digits and lengths. This module adds the prefixes of numbers, and chooses the
way in which a carry transducer is built.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from rudin.algebra.integers import Point
from rudin.numeration import linear_carries, shift_carries
from rudin.numeration.indices import IndexSystem
from rudin.numeration.supertiles import Supertiles
from rudin.numeration.transducer import CarryTransducer


@dataclass(frozen=True)
class DumontThomas(Supertiles):
    """The numeration of a morphic word as a `Numeration`, which documents the methods.

    A prefix is encoded as the type of its supertile, followed by its digits from the last one back.
    """

    is_base_k = False
    dimension = 1
    unit_digit = 1
    code_digits = 1

    @property
    def hidden_digits(self) -> int:
        return int(max(self.code_lengths) == 1)

    def max_supertile_size(self, level: int) -> int:
        return max(self.lengths(level))

    def extensions(self, prefix: Point) -> list[Point]:
        subtile_types = self.images[prefix[0]]
        return [(next_type, digit, *prefix[1:]) for digit, next_type in enumerate(subtile_types)]

    def prefix_class(self, prefix: Point, dimension: int, modulus: int) -> Hashable:
        """Return the type of the prefix's supertile, and whether it has a digit other than 0."""
        return prefix[0], any(prefix[1:])

    def completions(self, prefix: Point) -> list[Point]:
        return [self.value([last, *prefix[1:]]) for last in range(self.code_lengths[prefix[0]])]

    def to_json(self) -> dict[str, Any]:
        images = [list(image) for image in self.images]
        return {"base": None, "images": images, "code_lengths": list(self.code_lengths)}

    def carry_transducer(self, system: IndexSystem) -> CarryTransducer:
        # The general method is slower, so shifts of one summed variable have their own.
        if system.numeric_bounds and shift_carries.are_shifts(system):
            return shift_carries.transducer_below_bounds(self, system)
        return linear_carries.transducer(self, system)
