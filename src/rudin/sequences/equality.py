"""Whether two descriptions give the same terms."""

from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import exact_text
from rudin.algebra.integers import Point
from rudin.display import Finding, Shown, Table
from rudin.errors import InputError
from rudin.sequences.base import (
    Sequence,
    SequenceLike,
    require_one_dimension,
    sequence,
    shared_span,
)
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.digital import Digital
from rudin.sequences.explore import side_by_side
from rudin.sequences.regrouping import in_one_numeration
from rudin.sequences.term_by_term import Product

_COMPARED = 2**22  # terms, where no automaton reads both; they take a fraction of a second
_PERIOD = 2**9  # the longest period that is looked for, and the index where it must begin


@dataclass(frozen=True, repr=False)
class Equality(Shown):
    """The answer of `equal`. It is true only when the two are proved equal.

    `equal` is None if they agree wherever they were compared, and that proves nothing.
    `first_difference` is the least index at which they differ. In d dimensions it is a tuple, and
    the least by its columns of digits.

    >>> found = rudin.equal("thue-morse", "rudin-shapiro")
    >>> found.equal, found.first_difference
    (False, 1)
    """

    equal: bool | None
    reason: str
    first_difference: int | Point | None = None

    def __bool__(self) -> bool:
        return self.equal is True

    def to_json(self) -> dict[str, Any]:
        """The finding, with the index as a string."""
        found, first = {"equal": self.equal, "reason": self.reason}, self.first_difference
        return found if first is None else found | {"first_difference": exact_text(first)}

    def _blocks(self) -> list[str | Table]:
        finding = {True: "Equal", False: "Not equal", None: "Not decided"}[self.equal]
        return [Finding(self.equal, f"{finding}: {self.reason}.")]


def equal(u: SequenceLike, v: SequenceLike) -> Equality:
    """Whether u(n) = v(n) for all n. Unlike `==`, this compares the terms and not the tables.

    It is always decided for automatic sequences whose bases are powers of one number, also if one
    is given by a morphism that is not uniform. So it is for morphisms that have a common power,
    up to the eighth, whose images and code words have at most 4096 letters.

    Args:
        u: a sequence, or its name.
        v: another.

    >>> t = rudin.load("thue-morse")
    >>> bool(rudin.equal(t.along(2, 1), t + 1)), rudin.equal(t, t.along(3, 0)).first_difference
    (True, 1)
    """
    u, v = sequence(u), sequence(v)
    require_one_dimension(u, v)
    first, count = shared_span([u, v])
    if count is not None:
        return _with_a_list(u, v, first, count)
    machines = in_one_numeration([u, v])
    return _by_terms(u, v) if machines is None else _by_automata(*machines)


def _differ(u: Sequence, v: Sequence, index: Point) -> Equality:
    reason = (
        f"they first differ at n = {exact_text(index)}, where they are {u[index]} and {v[index]}"
    )
    return Equality(False, reason, index if len(index) > 1 else index[0])


def _compare(u: Sequence, v: Sequence, count: int, first: int = 0) -> Equality | None:
    """The first difference among some terms, if there is one."""
    differences = np.flatnonzero(u.terms(count, first) != v.terms(count, first))
    return _differ(u, v, (first + int(differences[0]),)) if len(differences) else None


def _by_automata(u: Digital, v: Digital) -> Equality:
    are_lines = u.dimension == 1 and u.group == v.group
    if are_lines and isinstance(u, BlockAdditive) and isinstance(v, BlockAdditive):
        found = _compare(u, v, max(u.weights.size, v.weights.size))
        return Equality(True, "their first terms fix the same weights") if found is None else found
    table, rows = side_by_side([u, v])
    own, other = rows.T
    (different,) = np.nonzero((u.output(own) != v.output(other)) & u.is_term(own))
    if not len(different):
        return Equality(True, f"their automata agree in all {len(rows)} pairs of states that occur")
    return _differ(u, v, _least_index(table, int(different[0]), u))


def _least_index(table: Array, state: int, u: Digital) -> Point:
    """The states are numbered as they were first reached, so a state's first edge in is its way."""
    first_edges, digits = np.unique(table, return_index=True)[1], []
    while state:
        state, column = divmod(int(first_edges[state]), table.shape[1])
        digits.append(column % u.base**u.dimension)  # a last digit may have columns of its own
    return u.numeration.value(digits)


def _with_a_list(u: Sequence, v: Sequence, first: int, count: int) -> Equality:
    if (found := _compare(u, v, count, first)) is not None:
        return found
    if u.span == v.span:
        return Equality(True, f"both are the same list of {count} terms")
    reason = f"they agree on the {count} terms that both have, and a list says no more"
    return Equality(None, reason)


def _by_terms(u: Sequence, v: Sequence) -> Equality:
    """Compare sequences for which no common numeration system was found."""
    if u.dimension > 1:
        raise InputError("planes can be compared only in bases that are powers of one number.")
    if (found := _compare(u, v, _COMPARED)) is not None:
        return found
    if isinstance(u, Product) and isinstance(v, Product) and u.group == v.group:
        same_parts = len(u.factors) == len(v.factors) and all(map(equal, u.factors, v.factors))
        if same_parts:
            return Equality(True, "they are products of equal sequences")
    automata = u.as_automatic() is not None and v.as_automatic() is not None
    if automata and (period := _period(u.terms(_COMPARED // 2, _PERIOD))):
        # Each is a repetition of terms on which they agree, until it first breaks its period.
        checks = [equal(w.along(1, _PERIOD), w.along(1, _PERIOD + period)) for w in (u, v)]
        breaks = sorted(c.first_difference for c in checks if isinstance(c.first_difference, int))
        if not breaks:
            return Equality(True, f"both end in the same period, of length {period}")
        if u[index := breaks[0] + _PERIOD + period] != v[index]:
            return _differ(u, v, (index,))
    evidence = f"their first {_COMPARED} terms agree, which is only evidence"
    return Equality(None, f"{evidence}, and no numeration system for both was found")


def _period(terms: Array) -> int | None:
    likely = (p for p in range(1, _PERIOD + 1) if (terms[:4096] == terms[p : p + 4096]).all())
    return next((p for p in islice(likely, 1) if (terms[p:] == terms[:-p]).all()), None)
