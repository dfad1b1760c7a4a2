"""Choosing a construction for a given group and size.

A name such as `matrix:Z2:312` must always give the same matrix. Constructions are therefore grouped
in *generations*, and a later one is tried only if the earlier ones and their Kronecker sums fail.
"""

import json
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from importlib.resources import files
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.finite_fields import finite_field, prime_power
from rudin.algebra.groups import Group
from rudin.matrices import constructions as make
from rudin.matrices import hadamard
from rudin.matrices.lines import GREATEST_POWER, from_lines

_TWO = Group(2)
Formula = tuple[Group, str, Callable[[], Array]]


@dataclass(frozen=True)
class Recipe:
    """A named construction. For a Kronecker sum, `parts` holds the sizes of the two summands."""

    name: str
    make: Callable[[], Array]
    parts: tuple[int, ...] = ()


@cache
def stored(name: str) -> list[dict[str, Any]]:
    """Return the entries of one of the package's JSON files of results."""
    return list(json.loads(files(__package__).joinpath(name).read_text()))


def plan(group: Group, size: int) -> Recipe | None:
    """Return the recipe from the earliest generation that has one, or None."""
    recipes = (_plan(group, size, generation) for generation in range(len(_GENERATIONS)))
    return next(filter(None, recipes), None)


@cache
def _plan(group: Group, size: int, generation: int) -> Recipe | None:
    """Return a recipe that uses only the constructions up to this generation, or None.

    A direct construction over this group, or over one that maps onto it, is preferred to a
    Kronecker sum.
    """
    if size == 1 or group.order == 1:
        return Recipe("the zero matrix", lambda: np.zeros((size, size), np.int64))
    if size % group.order or not prime_power(group.order):
        return None
    if generation and (earlier := _plan(group, size, generation - 1)):
        return earlier
    for source, name, formula in _GENERATIONS[generation](group, size):
        if (image := make.projection(source, group)) is not None:
            onto = f", mapped onto {group}" if source.order > group.order else ""
            return Recipe(name + onto, lambda: image[formula()])  # noqa: B023
    for part in range(group.order, math.isqrt(size) + 1, group.order):
        sizes = part, size // part
        if size % part == 0 and all(recipes := [_plan(group, n, generation) for n in sizes]):
            name = f"Kronecker sum of sizes {part} and {size // part}"
            return Recipe(name, partial(_kronecker, recipes, group), sizes)
    return None


def _kronecker(recipes: list[Any], group: Group) -> Array:
    return make.kronecker_sum(recipes[0].make(), recipes[1].make(), group)


def _stored_matrices(size: int, generation: int) -> Iterator[Formula]:
    """Yield the matrices that searches found, stored in full or as coefficients of
    quadratic blocks.
    """
    for entry in (e for e in stored("found.json") if e.get("generation", 0) == generation):
        group = Group(entry["group"])
        if len(entry.get("rows", ())) == size:
            rows = np.array([[int(x, 36) for x in row] for row in entry["rows"]])
            yield group, f"stored from `{entry['command']}`", rows.copy
        elif "coefficients" in entry and size == 4 * group.order:
            tables = np.reshape([int(x) for x in entry["coefficients"].split()], (3, 4, 4))
            name = f"size 4q from stored quadratic forms, q = {group.order}"
            yield group, name, partial(make.quadratic_blocks, group.order, *tables)


def _first_generation(group: Group, size: int) -> Iterator[Formula]:
    """Yield the group, the name and the function of each classical construction of this size."""
    if size.bit_count() == 1:
        yield _TWO, "Sylvester", partial(make.sylvester, size)
    if power := prime_power(size):
        name = f"ij mod {size}" if power[1] == 1 else f"multiplication in the field of order {size}"
        yield Group([power[0]] * power[1]), name, partial(make.multiplication_table, size)
    if size % 4 == 2 and (power := prime_power(size // 2)):
        name = f"size 2q from quadratic forms, q = {size // 2}"
        yield Group([power[0]] * power[1]), name, partial(make.doubled_field, size // 2)
    root = math.isqrt(size)
    if root**2 == size and root % group.order == 0 and prime_power(root):
        yield group, f"slopes in the plane of order {root}", partial(make.spread, root, group)
    if root * (root + 1) == size and prime_power(root) and prime_power(root + 1):
        name = f"size q(q-1) from two fields, q = {root + 1}"
        yield finite_field(root + 1).group, name, partial(make.bordered_cores, root + 1)
    if size % 4 == 0 and prime_power(size - 1):
        yield _TWO, f"Paley I, q = {size - 1}", partial(make.paley, size - 1)
    if size % 8 == 4 and prime_power(size // 2 - 1):
        yield _TWO, f"Paley II, q = {size // 2 - 1}", partial(make.paley, size // 2 - 1)
    if size % 8 == 4 and size // 4 <= hadamard.FIRST_WILLIAMSON:
        yield _TWO, "Williamson", partial(hadamard.williamson, size // 4)
    yield from _stored_matrices(size, 0)


def _second_generation(group: Group, size: int) -> Iterator[Formula]:
    """Yield the same for the further Hadamard constructions and the recursive construction."""
    if size % 8 == 4:
        yield from ((_TWO, *formula) for formula in hadamard.four_circulants(size // 4))
    if hadamard.has_miyamoto(size) and (smaller := _plan(_TWO, size // 4 - 1, 1)):
        yield (
            _TWO,
            f"Miyamoto, q = {size // 4}",
            lambda: hadamard.miyamoto(size // 4, smaller.make()),
        )
    for m in range(1, GREATEST_POWER + 1):
        r = int(size ** (1 / (m + 1)))
        if (r + 1) * r**m == size and prime_power(r) and (given := _plan(group, r + 1, 1)):
            name = f"size (r+1) r^{m} from the lines of a plane, r = {r}"
            yield group, name, lambda: from_lines(given.make(), group, m)  # noqa: B023
    yield from _stored_matrices(size, 1)


_GENERATIONS = (_first_generation, _second_generation)
