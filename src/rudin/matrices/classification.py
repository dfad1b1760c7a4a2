"""Classifying difference matrices up to equivalence.

Over a group of prime order, rows are added one at a time, and one partial matrix of each class is
kept (isomorph rejection). Any other group has a quotient by a subgroup of prime order. Its matrices
are found by classifying those over the quotient, and lifting each of them row by row.
"""

import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rudin.algebra.arrays import Array, read_only
from rudin.algebra.groups import Group, GroupLike, normalise_first_row_and_column
from rudin.algebra.integers import factorise
from rudin.errors import LimitError
from rudin.limits import Progress, capped_power, require
from rudin.matrices.build import checked_case
from rudin.matrices.equivalence import canonical, lift_key, normal_form
from rudin.matrices.obstructions import theorem
from rudin.matrices.rows import all_rows, fitting, needed_rows, viable


@dataclass(frozen=True)
class _Clock:
    """The time limit of a classification, and the callback for its progress."""

    seconds: float
    began: float
    progress: Progress | None

    def tick(self, group: Group, done: float, total: int) -> None:
        if time.monotonic() > self.began + self.seconds:
            raise LimitError(
                f"the classification over {group} reached step {int(done) + 1} of {total} in "
                f"{self.seconds:g} s. Give it more time (--seconds)."
            )
        if self.progress:
            self.progress(done, total)


def classify(
    group: GroupLike,
    size: int,
    *,
    automorphisms: bool = False,
    seconds: float = 600,
    progress: Progress | None = None,
) -> list[Array]:
    """Return one difference matrix from each equivalence class, in normal form.

    An empty list proves that there is none. It needs the `search` extra.

    Args:
        group: the group, like "Z3" or "Z2xZ2".
        size: the number of rows and of columns.
        automorphisms: whether an automorphism of the group may be applied to all entries too.
        seconds: after this time it gives up with a `LimitError`.
        progress: is called with how much is done, and of how much.

    >>> len(rudin.classify("Z2", 12)), rudin.classify("Z4", 4)
    (1, [])
    """
    group, size = checked_case(group, size)
    classes = _classes(group, size, _Clock(seconds, time.monotonic(), progress))
    forms = (normal_form(matrix, group, automorphisms=automorphisms) for matrix in classes)
    return [read_only(form) for _, form in sorted({form.tobytes(): form for form in forms}.items())]


def _classes(group: Group, size: int, clock: _Clock) -> list[Array]:
    """Return at least one matrix from each equivalence class."""
    if theorem(group, size):
        return []
    if size == 1 or group.order == 1:
        return [np.zeros((size, size), np.int64)]
    prime = min(factorise(group.order))
    # This is roughly the number of candidates for the fourth row.
    rows = capped_power(prime, size) // capped_power(size, prime)
    require(rows * 10**4, "steps", "this classification", "Use a smaller size")
    if prime == group.order:
        return _by_rows(group, size, clock)
    factor = max(j for j, n in enumerate(group.factors) if n % prime == 0)
    quotient = Group([n // prime if j == factor else n for j, n in enumerate(group.factors)])
    generator = np.eye(len(group.factors), dtype=np.int64)[factor] * quotient.factors[factor]
    kernel = group.element(np.arange(prime)[:, None] * generator)
    images = [group.element(quotient.coordinates(m)) for m in _classes(quotient, size, clock)]
    matrices = []
    for done, image in enumerate(images):
        for lifted in _lifts(image, group, kernel):
            clock.tick(group, done, len(images))
            if lifted is not None:
                matrices.append(lifted)
    return matrices


def _by_rows(group: Group, size: int, clock: _Clock) -> list[Array]:
    """Classify over a group of prime order. A state is a partial matrix with its candidate rows."""
    # Any two rows can be brought to these.
    start = np.array([np.zeros(size, np.int64), np.arange(size) // (size // group.order)])
    states = [(start, all_rows(start, group))]
    for done in range(2, size):
        next_states: dict[bytes, tuple[Array, Array]] = {}
        for index, (partial, candidates) in enumerate(states):
            for row in needed_rows(partial, candidates, group):
                clock.tick(group, done + index / len(states), size)
                remaining = viable(fitting(candidates, row, group), size - done - 1, group)
                if len(remaining) >= size - done - 1:
                    grown = np.vstack([partial, row])
                    next_states.setdefault(canonical(grown, group).tobytes(), (grown, remaining))
        states = list(next_states.values())
    return [matrix for matrix, _ in states]


def _lifts(image: Array, group: Group, kernel: Array) -> Iterator[Array | None]:
    """Yield one lift of each class, and None after each step so that the caller can watch the time.

    The entries of `image` are determined only modulo the subgroup `kernel`. A state is the matrix
    so far, together with the candidates for each row that has not been lifted. The row with the
    fewest candidates is lifted next.
    """
    image = normalise_first_row_and_column(image, group)
    choices = {
        i: all_rows(image[:1], group, group.add(image[i, :, None], kernel))
        for i in range(1, len(image))
    }
    states = [(image, choices)]
    for _ in range(1, len(image)):
        next_states, seen = [], set[bytes]()
        for matrix, open_rows in states:
            chosen = min(open_rows, key=lambda i: len(open_rows[i]))
            others = [i for i in open_rows if i != chosen]
            for row in open_rows[chosen]:
                yield None
                remaining: dict[int, Array] = {}
                for i in others:
                    remaining[i] = fitting(open_rows[i], row, group)
                    if not len(remaining[i]):
                        break
                else:
                    grown = matrix.copy()
                    grown[chosen] = row
                    if (key := lift_key(grown, group, others, kernel)) not in seen:
                        seen.add(key)
                        next_states.append((grown, remaining))
        states = next_states
    yield from (matrix for matrix, _ in states)
