"""The result of `identify`."""

from dataclasses import dataclass

from rudin.display import Shown, Table
from rudin.errors import InputError
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.morphic import Morphic

_TRY_AUTOMATON = "An automaton may fit: try --automaton (in Python, automaton=True)."


@dataclass(frozen=True, repr=False)
class Fit(Shown):
    """The result of `identify`. It is true when a rule fits, though a fit is no proof.

    `sequence` is the smallest rule that gives all the `terms`, or None. `support` counts the terms
    that agree beyond those that fixed the rule. `remarks` say what the terms leave open. If no rule
    fits, `nearly` may be one that fits after the change that the remarks name.

    >>> fit = rudin.identify([0, 1, 1, 0, 1, 0, 0, 1])
    >>> fit.sequence.describe(), fit.terms, fit.support
    ('block-additive, base 2, rank 1, over Z2', 8, 6)
    """

    sequence: BlockAdditive | Automaton | Morphic | None
    terms: int
    support: int
    note: str
    remarks: tuple[str, ...] = ()
    nearly: BlockAdditive | None = None
    automaton: bool = False  # whether an automaton was sought

    def __bool__(self) -> bool:
        return self.sequence is not None

    def _as_sequence(self) -> Sequence:
        """Return the rule, for a function that takes a sequence."""
        if self.sequence is None:
            raise InputError("no rule fits these terms, so this result is no sequence.")
        return self.sequence

    def _blocks(self) -> list[str | Table]:
        if self.sequence is None:
            table = [self.nearly._rule_table()] if self.nearly else []
            kind = "automaton" if self.automaton else "block-additive rule"
            failure = f"No {kind} fits these {self.terms} terms {self.note}."
            return [failure, *self.remarks, *table, *([] if self.automaton else [_TRY_AUTOMATON])]
        if not isinstance(u := self.sequence, BlockAdditive):
            table, article = [u._rule_table()], "an" if u.describe().startswith("a") else "a"
            return [
                f"All {self.terms} terms fit {article} {u.describe()}.",
                f"The first {self.terms - self.support} terms give it; {self.support} more agree.",
                *self.remarks,
                *(table if len(table[0].rows) <= 64 else []),
            ]
        return [
            f"All {self.terms} terms fit a rule{self.note}: {self.sequence.describe()}.",
            f"{self.terms - self.support} terms fix the weights; {self.support} more agree.",
            *self.remarks,
            self.sequence._rule_table(),
        ]
