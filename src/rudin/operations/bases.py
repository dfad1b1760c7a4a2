"""Conversion of automatic sequences between bases that are powers of one number."""

import math

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs.automata import descendants
from rudin.algebra.integers import check_integer, common_root
from rudin.errors import InputError
from rudin.limits import capped_power, require
from rudin.operations.weights import MAX_WEIGHTS, in_the_form_of
from rudin.sequences.automatic import Automatic, require_automatic, window_coordinates
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import automaton_of
from rudin.sequences.explore import BUDGET_HINT, BUDGET_SUBJECT, explore, minimal_automaton


def in_one_base(parts: list[Sequence]) -> list[Automatic] | None:
    """Return the sequences in one base, or None unless their bases are powers of one number."""
    members = [x for x in (u._as_automatic() for u in parts) if x is not None]
    powers = common_root([u.base for u in members]) if len(members) == len(parts) else None
    if powers is None:
        return None
    root, exponents = powers
    # In a common power, block-additive sequences stay so. A common root has fewer digits.
    base = capped_power(root, math.lcm(*exponents))
    if base ** (2 * members[0].dimension) > MAX_WEIGHTS and len(set(exponents)) > 1:
        base = root ** math.gcd(*exponents)
    return [u if u.base == base else rebased(u, base) for u in members]


def rebased(u: Sequence, base: int) -> Automatic:
    """Return the same sequence with an automaton in another base."""
    in_base_k, base = require_automatic(u, "a change of base"), check_integer(base, "the base", 2)
    require(capped_power(base, in_base_k.dimension), "table entries", BUDGET_SUBJECT, BUDGET_HINT)
    powers = common_root([in_base_k.base, base])
    if powers is None:
        raise InputError(
            f"{in_base_k.base} and {base} are not powers of one number. Only an "
            "ultimately periodic "
            "sequence is automatic in both (Cobham)."
        )
    root, (old_exponent, new_exponent) = powers
    common = math.gcd(old_exponent, new_exponent)
    in_common_root = (
        _to_root_of_base(in_base_k, root**common, old_exponent // common)
        if old_exponent > common
        else in_base_k
    )
    return in_the_form_of([in_base_k], _to_power_of_base(in_common_root, new_exponent // common))


def _to_root_of_base(u: Automatic, k: int, count: int) -> Automaton:
    """Convert from base k^count to base k.

    While reading from the most significant end, it is not known where the large digits begin. So
    the state after the prefix m holds the states of u at m, m div k, ..., m div k^(count-1), and
    the last count - 1 digits of m.
    """
    column_count = k**u.dimension
    columns = u.column_number(window_coordinates(k, u.dimension, count)[0].T)

    def step(rows: Array) -> Array:
        rows = rows[:, None].repeat(column_count, axis=1)
        window = rows[..., -1] * column_count + np.arange(column_count)
        newest = u._step(rows[..., count - 1], columns[window])
        return np.dstack([newest, rows[..., : count - 1], window % (len(columns) // column_count)])

    table, rows = explore(np.zeros(count + 1, np.int64), column_count, step)
    return minimal_automaton(table, u._output(rows[:, 0]), dimension=u.dimension, group=u.group)


def _to_power_of_base(u: Automatic, count: int) -> Automaton:
    """Convert from base k to base k^count, by reading `count` digits at once."""
    automaton = automaton_of(u, "a change of base").minimised()
    require(
        automaton.states * capped_power(automaton.transitions.shape[1], count),
        "table entries",
        BUDGET_SUBJECT,
        BUDGET_HINT,
    )
    table = descendants(automaton.transitions, np.arange(automaton.states), count)
    windows = window_coordinates(automaton.base, automaton.dimension, count)[1].ravel()
    return minimal_automaton(
        table[:, windows], automaton.outputs, dimension=automaton.dimension, group=automaton.group
    )
