"""Proofs that no difference matrix exists."""

from functools import cache

import numpy as np

from rudin.algebra.groups import Group, maps_onto
from rudin.algebra.integers import factorise
from rudin.matrices.planner import stored
from rudin.matrices.rows import completable

TINY = 9  # Up to this size, an exhaustive search takes no noticeable time.


def theorem(group: Group, size: int) -> str | None:
    """Return the statement of a theorem that rules out this group and size, or None."""
    if size == 1:
        return None
    if size % group.order:
        return f"the order of the group, {group.order}, does not divide {size}"
    if group.order % 2 == 0 and size % 4 and size > 2:
        via = "" if group.order == 2 else f"{group} maps onto Z2, and "
        return f"{via}over Z2 a size above 2 is a multiple of 4 (Hadamard)"
    if sum(n % 2 == 0 for n in group.factors) == 1 and size // group.order % 2 and size > 2:
        return (
            f"the Sylow 2-subgroup of {group} is cyclic and {size}/{group.order} is odd, so each "
            "difference of two rows sums to the element of order 2, which three rows contradict"
        )
    primes_to_odd_powers = [r for r, exponent in factorise(size).items() if exponent % 2]
    for p in factorise(group.order) if size % 2 else ():
        for r in primes_to_odd_powers:
            if any(pow(r, j, p) == p - 1 for j in range(p)):
                via = "" if group.order == p else f"{group} maps onto Z{p}, and "
                return (
                    f"{via}over Z{p} the determinant would have norm {size}^{size}, but {r} "
                    f"divides that to an odd power and a power of {r} is -1 mod {p} (de Launey)"
                )
    return None


@cache
def exhaustion(group: Group, size: int) -> str | None:
    """Search a tiny case exhaustively.

    Return a sentence if no matrix exists, and otherwise None.
    """
    if size > TINY or completable(np.zeros((1, size), np.int64), group):
        return None
    return f"an exhaustive search over {group} at size {size} finds none"


def classified(group: Group, size: int) -> str | None:
    """Return a sentence if a stored classification rules out this group or a quotient of it."""
    for entry in stored("ruled_out.json"):
        image = Group(entry["group"])
        if entry["size"] == size and maps_onto(group, image):
            via = "" if group.order == image.order else f"{group} maps onto {image}, and "
            command = f"rudin matrix classify --group {image} --size {size}"
            return f"{via}no class over a quotient lifts to {image}, by `{command}`"
    return None
