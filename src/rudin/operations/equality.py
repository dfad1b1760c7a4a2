"""Deciding whether two sequences have the same terms."""

from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import exact_text
from rudin.algebra.integers import Point
from rudin.display import Finding, Shown, Table
from rudin.errors import InputError
from rudin.operations.regrouping import in_one_numeration
from rudin.sequences.base import Sequence, SequenceLike, common_index_range, require_same_dimension
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.coercion import to_sequence
from rudin.sequences.composed import Product
from rudin.sequences.dfao import DFAO
from rudin.sequences.explore import product_automaton
from rudin.text import Text, markup

_TERMS_COMPARED = 2**22  # Without a common numeration. They take a fraction of a second.
_MAX_PERIOD = 2**9  # This bounds both the period and the preperiod that are looked for.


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
        """Return the result, with the index as a string."""
        members: dict[str, Any] = {"equal": self.equal, "reason": self.reason}
        if self.first_difference is not None:
            members["first_difference"] = exact_text(self.first_difference)
        return members

    def _blocks(self) -> list[str | Table]:
        finding = {True: "Equal", False: "Not equal", None: "Not decided"}[self.equal]
        return [Finding(self.equal, Text(f"{finding}: {markup(self.reason)}."))]


def equal(u: SequenceLike, v: SequenceLike) -> Equality:
    """Test whether u(n) = v(n) for all n. Unlike `==`, this compares the terms and not the tables.

    It is always decided for automatic sequences whose bases are powers of one number, even if one
    is given by a non-uniform morphism. It is also decided for morphisms that have a common power,
    up to the eighth, whose images and code words have at most 4096 letters.

    Args:
        u: a sequence, or its name.
        v: another.

    >>> t = rudin.load("thue-morse")
    >>> bool(rudin.equal(t.along(2, 1), t + 1)), rudin.equal(t, t.along(3, 0)).first_difference
    (True, 1)
    """
    u, v = to_sequence(u), to_sequence(v)
    require_same_dimension(u, v)
    first, count = common_index_range([u, v])
    if count is not None:
        return _with_a_list(u, v, first, count)
    dfaos = in_one_numeration([u, v])
    return _by_terms(u, v) if dfaos is None else _by_automata(*dfaos)


def _difference_at(u: Sequence, v: Sequence, index: Point) -> Equality:
    reason = Text(
        f"they first differ at $n = {exact_text(index)}$, where they are {u[index]} and {v[index]}"
    )
    return Equality(False, reason, index if len(index) > 1 else index[0])


def _first_difference(u: Sequence, v: Sequence, count: int, first: int = 0) -> Equality | None:
    """Return the result for the first difference among some terms, or None if they all agree."""
    differences = np.flatnonzero(u.terms(count, first) != v.terms(count, first))
    return _difference_at(u, v, (first + int(differences[0]),)) if len(differences) else None


def _by_automata(u: DFAO, v: DFAO) -> Equality:
    """Decide equality by a breadth-first search of the product automaton."""
    are_comparable = u.dimension == 1 and u.group == v.group
    if are_comparable and isinstance(u, BlockAdditive) and isinstance(v, BlockAdditive):
        difference = _first_difference(u, v, max(u.weights.size, v.weights.size))
        return (
            Equality(True, "their first terms fix the same weights")
            if difference is None
            else difference
        )
    table, rows = product_automaton([u, v])
    u_states, v_states = rows.T
    (different,) = np.nonzero((u._output(u_states) != v._output(v_states)) & u._is_final(u_states))
    if not len(different):
        return Equality(True, f"their automata agree in all {len(rows)} pairs of states that occur")
    return _difference_at(u, v, _least_index(table, int(different[0]), u))


def _least_index(table: Array, state: int, u: DFAO) -> Point:
    """Return the least index that reaches a state.

    The states are numbered breadth first, so the first edge into each lies on its least word.
    """
    first_edges, digits = np.unique(table, return_index=True)[1], []
    while state:
        state, column = divmod(int(first_edges[state]), table.shape[1])
        digits.append(column % u.base**u.dimension)  # The last digit of a morphic word is offset.
    return u._numeration.value(digits)


def _with_a_list(u: Sequence, v: Sequence, first: int, count: int) -> Equality:
    """Compare two sequences of which at least one is a finite list."""
    if (difference := _first_difference(u, v, count, first)) is not None:
        return difference
    if u._index_range == v._index_range:
        return Equality(True, f"both are the same list of {count} terms")
    reason = f"they agree on the {count} terms that both have, and a list says no more"
    return Equality(None, reason)


def _by_terms(u: Sequence, v: Sequence) -> Equality:
    """Compare sequences for which no common numeration system was found."""
    if u.dimension > 1:
        raise InputError("planes can be compared only in bases that are powers of one number.")
    if (difference := _first_difference(u, v, _TERMS_COMPARED)) is not None:
        return difference
    if isinstance(u, Product) and isinstance(v, Product) and u.group == v.group:
        same_parts = len(u.factors) == len(v.factors) and all(map(equal, u.factors, v.factors))
        if same_parts:
            return Equality(True, "they are products of equal sequences")
    are_automatic = u._as_automatic() is not None and v._as_automatic() is not None
    if are_automatic and (period := _period(u.terms(_TERMS_COMPARED // 2, _MAX_PERIOD))):
        # By Cobham's theorem they can be equal only if they are ultimately periodic. Each one's
        # own automaton decides whether it keeps the period that both have shown so far.
        checks = [equal(w.along(1, _MAX_PERIOD), w.along(1, _MAX_PERIOD + period)) for w in (u, v)]
        breaks = sorted(c.first_difference for c in checks if isinstance(c.first_difference, int))
        if not breaks:
            return Equality(True, f"both end in the same period, of length {period}")
        if u[index := breaks[0] + _MAX_PERIOD + period] != v[index]:
            return _difference_at(u, v, (index,))
    evidence = f"their first {_TERMS_COMPARED} terms agree, which is only evidence"
    return Equality(None, f"{evidence}, and no numeration system for both was found")


def _period(terms: Array) -> int | None:
    """Return the least short period of some terms, or None. Candidates come from the first 4096."""
    candidates = (
        p for p in range(1, _MAX_PERIOD + 1) if (terms[:4096] == terms[p : p + 4096]).all()
    )
    return next((p for p in islice(candidates, 1) if (terms[p:] == terms[:-p]).all()), None)
