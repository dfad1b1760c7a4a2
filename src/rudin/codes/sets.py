"""The complementary sets that the blocks of a block-additive sequence make."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, read_only
from rudin.algebra.groups import character_exponents
from rudin.algebra.integers import check_integer
from rudin.algebra.transforms.complementary import are_complementary
from rudin.display import Shown, Table
from rudin.limits import capped_power, require
from rudin.sequences.automatic import digit_grid
from rudin.sequences.base import SequenceLike, character_values
from rudin.sequences.blockadditive import require_block_additive


@dataclass(frozen=True, repr=False, eq=False)
class ComplementarySet(Shown):
    """The result of `complementary_set`. It is true when the blocks are `complementary`.

    `blocks[a]` holds u(a k^m + n) for n < k^m, and `phases[a]` the same under `character`.

    >>> rudin.complementary_set("rudin-shapiro", 2).phases
    array([[ 1,  1,  1, -1],
           [ 1,  1, -1,  1]], dtype=int8)
    """

    blocks: Array
    phases: Array
    character: int
    complementary: bool

    def __bool__(self) -> bool:
        return self.complementary

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.phases, dtype)

    def _blocks(self) -> list[str | Table]:
        shape = "x".join(map(str, self.blocks.shape[1:]))
        finding = "sum to exactly zero" if self else "do NOT sum to zero"
        return [
            f"{len(self.blocks)} blocks of size {shape}: under character {self.character} their "
            f"aperiodic autocorrelations {finding} off the peak."
        ]


def complementary_set(
    u: SequenceLike, level: int, *, character: int = 1, dtype: Any = None
) -> ComplementarySet:
    """Return the first k^d blocks of side k^level, and whether they are a complementary set.

    They are one if their aperiodic autocorrelations sum to zero at every shift but 0 (Tseng and
    Liu, 1972). That is checked exactly. It holds whenever the weights are a difference matrix and
    the character is not 0. Base 2 gives Golay pairs.

    Args:
        u: a block-additive sequence, or its name.
        level: the blocks have the side k^level.
        character: the character that makes signs or phases of the terms.
        dtype: the type of the phases, as for `phases`.

    >>> u = rudin.load("rudin-shapiro")
    >>> pair = rudin.complementary_set(u, 2)
    >>> pair.blocks.tolist(), pair.complementary
    ([[0, 0, 0, 1], [0, 0, 1, 0]], True)
    >>> rudin.complementary_set(u, 2, character=0).complementary
    False
    """
    u = require_block_additive(u, "a complementary set")
    side = capped_power(u.base, check_integer(level, "the level", 0))
    size = (2 * side) ** u.dimension * len(u.weights) * u.group.exponent
    require(size, "stored edges", "checking this set", "Use a lower level")
    blocks = np.stack([u.terms((side,) * u.dimension, a * side) for a in digit_grid(u)])
    exponents = character_exponents(u.group, character)[blocks]
    signal = read_only(character_values(u._letter_group(), character, dtype)[blocks])
    return ComplementarySet(
        read_only(blocks), signal, character, are_complementary(exponents, u.group.exponent)
    )
