"""Deciding whether a sequence is uncorrelated at a given order, for all shifts at once.

Theorems and likely counterexamples are tried first, because they are quick. The general method is
the span closure of `rudin.proofs.closure`. The arguments are in docs/proofs.md.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain, combinations, count, islice
from typing import Any

import numpy as np

from rudin.algebra.arrays import row_keys
from rudin.algebra.integer_text import exact_text
from rudin.algebra.integers import check_integer
from rudin.algebra.numbers.algebraic import (
    Real,
    field_definition,
    field_json,
    field_to_define,
    readable_number,
)
from rudin.algebra.numbers.cyclotomic import number_text
from rudin.algebra.numbers.number_fields import NumberField
from rudin.correlations.correlation import correlation
from rudin.correlations.patterns import Offsets, Pattern, offsets_of, tally
from rudin.display import Finding, Shown, Table
from rudin.errors import LimitError
from rudin.limits import budget, require, try_within_budget
from rudin.operations.woven import Weave, unweave
from rudin.proofs.characters import dependent_shifts, over_a_group
from rudin.proofs.closure import are_distinct, spanning_limits
from rudin.sequences.automatic import Automatic
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import SequenceLike
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.condition import difference_condition
from rudin.sequences.dfao import DFAO, require_dfao
from rudin.sequences.frequencies import why_no_limits
from rudin.text import Text, markup

REASONS = {
    "one-letter": "there is only one letter",
    "letters": "every letter has the same limiting frequency",
    "difference-condition": "the difference condition holds",
    "binary-order-3": "for block sums over Z2, order 2 implies order 3",
    "complementary-set": "a difference matrix carries a complementary set",
    "closed-span": "the span of the limits closes, and its basis is uniform",
    "witness": "a pattern has the wrong frequency",
    "no-limit": "a frequency has no limit",
}
_WITNESS_ATTEMPTS = 64  # The sets of shifts to try where only a counterexample can be found.
_FEW_STATES = 64  # Up to here the closure is quick, and its certificate needs no theorem.
_MANY_STATES = 128  # Beyond this, only the test by characters is within reach.


@dataclass(frozen=True)
class Witness:
    """The `shifts` at which the pattern `values` has another `frequency` than at random.

    `values` and `frequency` are None when the frequencies at these shifts have no limit.
    `correlation` confirms a witness.

    >>> rudin.decide("thue-morse").witness
    Witness(shifts=((1,),), values=(0, 0), frequency=Fraction(1, 6))
    """

    shifts: Offsets
    values: Pattern | None
    frequency: Real | None

    def to_json(self) -> dict[str, Any]:
        """Return the witness, with its shifts and its frequency as strings."""
        return {
            "shifts": [exact_text(r) for r in self.shifts],
            "values": None if self.values is None else list(self.values),
            "frequency": None if self.frequency is None else number_text(self.frequency),
        }


def field_of(witness: Witness | None) -> NumberField | None:
    """Return the number field whose generator x appears in the frequency of a witness, if any."""
    return field_to_define([witness and witness.frequency])


def witness_json(witness: Witness | None) -> dict[str, Any]:
    """Return the JSON members that describe a witness, or none if there is no witness."""
    return {"witness": witness.to_json(), **field_json(field_of(witness))} if witness else {}


@dataclass(frozen=True, repr=False)
class Verdict(Shown):
    """The result of `decide`. It is true when the `sequence` is uncorrelated at this `order`.

    A no has a `witness`, and the `method` "witness" or "no-limit". A yes has the method
    "difference-condition", "closed-span", "complementary-set", "binary-order-3", "letters" or
    "one-letter". A closed span keeps its `basis` of shifts, unless the automaton is so large that
    each pair of characters had its own. The binary order 3 argument has the verdict at order 2 as
    its `premise`.

    For a `Morphic` the method may be "open", with the `obstacle` in words. `uncorrelated` is then
    None.

    >>> verdict = rudin.decide("rudin-shapiro")
    >>> verdict.uncorrelated, verdict.method
    (True, 'difference-condition')
    """

    sequence: DFAO
    order: int
    method: str
    witness: Witness | None = None
    basis: tuple[Offsets, ...] = ()
    premise: "Verdict | None" = None
    obstacle: str = ""

    @property
    def uncorrelated(self) -> bool | None:
        """Whether every pattern at all distinct shifts has the frequency 1/|G|^order."""
        return None if self.method == "open" else self.witness is None

    def __bool__(self) -> bool:
        return bool(self.uncorrelated)

    @cached_property
    def _weave(self) -> Weave | None:
        """The parts of a sequence that is uncorrelated by the complementary-set condition."""
        if self.order != 2 or self.method not in ("closed-span", "complementary-set"):
            return None
        return try_within_budget(unweave, self.sequence)

    @property
    def reason(self) -> str:
        """The reason for the verdict, in words."""
        if self.obstacle:
            return self.obstacle
        if self.witness is None:
            size = f" ({len(self.basis)} vectors)" if self.basis else ""
            if self.method == "closed-span" and not self.basis:
                size = ", under each pair of characters"
            if self.method == "complementary-set" and self._weave:
                return self._weave.describe()
            cause = f". The cause: {self._weave.describe()}" if self._weave else ""
            return REASONS[self.method] + size + cause
        shifts = ",".join(map(exact_text, self.witness.shifts))
        noun = "shifts" if self.order > 2 else "shift"
        where = f"at {noun} {shifts}, " if shifts else ""
        if self.witness.values is None or self.witness.frequency is None:
            return where + REASONS[self.method]
        random = Fraction(1, len(self.sequence.alphabet) ** self.order)
        return Text(
            f"{where}pattern {' '.join(map(str, self.witness.values))} has frequency "
            f"{markup(readable_number(self.witness.frequency))}, not ${exact_text(random)}$"
        )

    def to_json(self) -> dict[str, Any]:
        """Return the verdict, with its witness if the sequence is correlated."""
        answer = {"order": self.order, "uncorrelated": self.uncorrelated, "method": self.method}
        woven = {"complementary_set": self._weave.blocks.tolist()} if self._weave else {}
        return {**answer, "reason": self.reason, **witness_json(self.witness), **woven}

    @property
    def _summary(self) -> Finding:
        """The verdict in one line."""
        findings = {True: "uncorrelated at every shift", False: "correlated", None: "open"}
        line = f"Order {self.order}: {findings[self.uncorrelated]}: {markup(self.reason)}."
        return Finding(self.uncorrelated, Text(line))

    def _blocks(self) -> list[str | Table]:
        return [self._summary, *field_definition(field_of(self.witness))]


@budget("this proof", "Use a lower order or a smaller sequence")
def decide(u: SequenceLike, order: int = 2, *, shortcuts: bool = True) -> Verdict:
    """Decide whether a sequence is uncorrelated at an order, by a proof or by a counterexample.

    It is uncorrelated at order L if, at any L distinct places, every pattern of letters has the
    same limiting frequency. `save_certificate` keeps the proof of a yes.

    Args:
        u: an automatic or morphic sequence. For the latter the question may stay open.
        order: L, the number of terms in a pattern.
        shortcuts: if false, no theorem is used, and the span closure does all the work.

    >>> rudin.decide("queffelec:3")
    Order 2: uncorrelated at every shift: the difference condition holds.
    >>> rudin.decide("queffelec:3", order=3)
    Order 3: correlated: at shifts 1,2, pattern 0 0 0 has frequency 5/81, not 1/27.
    """
    u = require_dfao(u, "deciding for all shifts")
    order = check_integer(order, "the order", 1)
    require(order**2, "table entries", "this order", "Use a lower order")
    if len(u.alphabet) == 1:
        return Verdict(u, order, "one-letter")
    if (machine := u._as_automatic()) is None:
        return _of_morphic(u, order, shortcuts)
    return replace(_in_base_k(machine, order, shortcuts), sequence=u)


def _in_base_k(u: Automatic, order: int, shortcuts: bool) -> Verdict:
    """Decide for an automatic sequence, trying the quick arguments first if `shortcuts` is true."""
    if order == 1:
        return _at_order_1(u)
    additive = isinstance(u, BlockAdditive)
    if shortcuts and additive and order == 2 and difference_condition(u):
        return Verdict(u, order, "difference-condition")
    if shortcuts and additive and order == 3 and len(u.alphabet) == 2 and (pairs := decide(u, 2)):
        return Verdict(u, order, "binary-order-3", premise=pairs)
    for shifts in _likely_witnesses(u, order) if shortcuts else ():
        if (refuted := _refutation(u, shifts)) is not None:
            return refuted
    may_be_woven = shortcuts and order == 2 and u.states > _FEW_STATES
    if may_be_woven and try_within_budget(unweave, u) is not None:
        return Verdict(u, order, "complementary-set")
    if order == 2 and u.dimension == 1 and not additive and u._minimal.states > _MANY_STATES:
        return _by_characters(u)
    return by_closure(u, order)


def _of_morphic(u: DFAO, order: int, shortcuts: bool) -> Verdict:
    """Decide order 2 if the numeration is Pisot. In all other cases, search for a witness."""
    if reason := why_no_limits(u):
        return Verdict(u, order, "open", obstacle=f"no limit is proved to exist, since {reason}")
    if order == 1:
        return _at_order_1(u)
    has_closure = order == 2 and u._numeration.is_pisot
    tried = list(
        islice(_sets_of_shifts(order - 1), int(shortcuts) if has_closure else _WITNESS_ATTEMPTS)
    )
    for shifts in tried:
        if (refuted := _refutation(u, shifts)) is not None:
            return refuted
    if has_closure:
        return by_closure(u, order)
    if order > 2 and (pairs := _of_morphic(u, 2, shortcuts).witness):
        padding = ((r,) for r in count(1) if (r,) != pairs.shifts[0])
        return _refuted_at(u, tuple(sorted([*pairs.shifts, *islice(padding, order - 2)])))
    why = "only pairs are proved for a morphism"
    if order == 2:
        why = "rudin's proof needs a Pisot numeration, which this morphism lacks"
    obstacle = f"the first {len(tried)} choices of shifts give no witness, and {why}"
    return Verdict(u, order, "open", obstacle=obstacle)


def _sets_of_shifts(size: int) -> Iterator[Offsets]:
    """Yield all sets of `size` positive shifts, in order of their greatest member."""
    for greatest in count(size):
        for others in combinations(range(1, greatest), size - 1):
            yield tuple((r,) for r in (*others, greatest))


def by_closure(u: DFAO, order: int) -> Verdict:
    """Decide by testing a basis of the limiting distributions. That basis is the certificate."""
    basis, additive = [], isinstance(u, BlockAdditive)
    patterns = len(u.alphabet) ** (order - additive)  # for block sums, differences are enough
    for shifts, tuples, masses in spanning_limits(u._minimal, order):
        basis.append(shifts)
        if are_distinct(shifts):
            shares = tally(u, u._minimal._output(tuples), masses, difference=additive)
            weights = set(shares.values())
            if len(shares) < patterns:
                weights.add(0)  # Some pattern does not occur at all.
            if len(weights) > 1:
                return _refuted_at(u, _normalised(shifts))
    return Verdict(u, order, "closed-span", basis=tuple(basis))


def with_basis(verdict: Verdict) -> Verdict:
    """Prove again, by the span closure that the checker follows, what the characters proved."""
    by_span = try_within_budget(by_closure, verdict.sequence, verdict.order)
    if by_span is None:
        raise LimitError(
            "the verdict is proved, but the automaton is too large for a certificate. "
            "--limit-factor (in Python, rudin.raised_limits) tries harder."
        )
    return by_span


def _by_characters(u: Automatic) -> Verdict:
    """Decide order 2: the letters must be uniform, and independent at every shift from 1 on."""
    if not _at_order_1(u):
        return _refuted_at(u, ((1,),))
    elements = over_a_group(u)
    shift = min(dependent_shifts(elements, elements, 1, (1,)), default=None)
    return Verdict(u, 2, "closed-span") if shift is None else _refuted_at(u, ((shift,),))


def _refuted_at(u: DFAO, shifts: Offsets) -> Verdict:
    """Return the negative verdict at shifts that are already known to show a correlation."""
    refuted = _refutation(u, shifts)
    assert refuted is not None, "the closure and the counts disagree"
    return refuted


def _at_order_1(u: DFAO) -> Verdict:
    refuted = _refutation(u, ())
    return Verdict(u, 1, "letters") if refuted is None else refuted


def _likely_witnesses(u: Automatic, order: int) -> Iterator[Offsets]:
    """Yield the sets of shifts to try first. From order 4 on, one of them refutes any sequence."""
    families: Iterable[set[int]] = []
    if isinstance(u, BlockAdditive) and order >= 4:
        families = [{1, u.base**j, u.base**j + 1} for j in range(1, u.rank + 2)]
    elif isinstance(u, Automaton) and order >= 4:
        families = _kernel_repeats(u)
    for chosen in chain([set[int]()], families):
        padding = islice((r for r in count(1) if r not in chosen), order - 1 - len(chosen))
        yield tuple((0,) * (u.dimension - 1) + (r,) for r in sorted([*chosen, *padding]))


def _kernel_repeats(u: Automaton) -> Iterator[set[int]]:
    """Yield the sets {r, j K, j K + r}, where u(K n + w) = u(K n + w + r) for some w and all n.

    The k-kernel is finite, so some power K of the base has two equal subsequences. The patterns
    cannot then be uniform for all j up to K. In several dimensions the shifts lie along the last
    axis, and are only a good guess.
    """
    minimal = u._minimal
    by_digit = minimal.transitions[:, : minimal.base].T
    kernel, size = minimal.outputs[None], 1  # kernel[w, state of n] is the letter u(size n + w)
    while True:
        require(kernel.size * minimal.base * 8, "table entries", "finding a repeat in the kernel")
        kernel = np.concatenate([kernel[:, targets] for targets in by_digit])
        size *= minimal.base
        first_equal: dict[bytes, int] = {}
        gaps = [w - first_equal.setdefault(key, w) for w, key in enumerate(row_keys(kernel))]
        if any(gaps):
            r = min(filter(None, gaps))
            yield from ({r, j * size, j * size + r} for j in range(1, size + 1))
            return


def _normalised(shifts: Offsets) -> Offsets:
    """Return the shifts of the same set of positions, taken from its lexicographically first."""
    first, *rest = sorted(offsets_of(shifts, len(shifts[0])))
    return tuple(tuple(x - y for x, y in zip(p, first, strict=True)) for p in rest)


def _refutation(u: DFAO, shifts: Offsets) -> Verdict | None:
    """Return a negative verdict if some pattern at these shifts is not uniform, and else None."""
    limit, order = correlation(u, shifts), len(shifts) + 1
    if not limit.limit_exists:
        return Verdict(u, order, "no-limit", Witness(shifts, None, None))
    for pattern, frequency in limit.frequencies.items():
        if frequency != limit.random:
            return Verdict(u, order, "witness", Witness(shifts, pattern, frequency))
    return None
