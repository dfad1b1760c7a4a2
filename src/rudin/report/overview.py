"""A short table of the groups and sizes for which difference matrices exist."""

from itertools import groupby

from rudin.algebra.finite_fields import prime_power
from rudin.algebra.groups import Group, maps_onto
from rudin.display import Table
from rudin.matrices.build import Existence

_LEGEND = """\
A matrix over a group gives one over each quotient. So only the largest groups that are built
are listed, and the smallest that are impossible or open. A * marks a group that is not a
p-group: over those, no example of any size is known to us. Prime sizes are all built."""


def overview(results: list[Existence]) -> list[str | Table]:
    """Return a table with a row for each size that is not prime, and its legend."""
    rows = []
    for size, entries in groupby(results, key=lambda entry: entry.size):
        by_status: dict[str, list[Group]] = {"built": [], "impossible": [], "unknown": []}
        for entry in entries:
            by_status[entry.status].append(entry.group)
        if prime_power(size) != (size, 1):
            rows.append(
                (str(size), *(_cell(status, groups) for status, groups in by_status.items()))
            )
    return [Table(("size", "built", "impossible", "unknown"), tuple(rows)), "", _LEGEND]


def _cell(status: str, groups: list[Group]) -> str:
    def implied(group: Group, by: Group) -> bool:
        return group != by and (maps_onto(by, group) if status == "built" else maps_onto(group, by))

    shown = [group for group in groups if not any(implied(group, other) for other in groups)]
    marks = ["*" if status == "unknown" and not prime_power(g.order) else "" for g in shown]
    return " ".join(f"{group}{mark}" for group, mark in zip(shown, marks, strict=True)) or "-"
