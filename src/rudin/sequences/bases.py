"""Changing the base, and bringing sequences to a common one."""

import math

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs.automata import descendants
from rudin.algebra.integers import check_integer, common_root
from rudin.errors import InputError
from rudin.limits import capped_power, require
from rudin.sequences.automatic import Automatic, automatic, window_coordinates
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import automaton_of
from rudin.sequences.explore import MEND, WHAT, explore, smallest
from rudin.sequences.weights import MOST_WEIGHTS, in_the_form_of


def in_one_base(parts: list[Sequence]) -> list[Automatic] | None:
    """The sequences with automata in one base, if they have any in powers of one number."""
    found = [machine for u in parts if (machine := u.as_automatic()) is not None]
    powers = common_root([u.base for u in found]) if len(found) == len(parts) else None
    if powers is None:
        return None
    root, exponents = powers
    # A common power keeps weights what they are, and a common root keeps the digits few.
    base = capped_power(root, math.lcm(*exponents))
    if base ** (2 * found[0].dimension) > MOST_WEIGHTS and len(set(exponents)) > 1:
        base = root ** math.gcd(*exponents)
    return [u if u.base == base else rebased(u, base) for u in found]


def rebased(u: Sequence, base: int) -> Automatic:
    """The same terms by an automaton in another base."""
    machine, base = automatic(u, "a change of base"), check_integer(base, "the base", 2)
    require(capped_power(base, machine.dimension), "table entries", WHAT, MEND)
    powers = common_root([machine.base, base])
    if powers is None:
        raise InputError(
            f"{machine.base} and {base} are not powers of one number. Only an ultimately periodic "
            "sequence is automatic in both (Cobham)."
        )
    root, (old, new) = powers
    common = math.gcd(old, new)
    split = _split(machine, root**common, old // common) if old > common else machine
    return in_the_form_of([machine], _grouped(split, new // common))


def _split(u: Automatic, k: int, count: int) -> Automaton:
    """Base k from base k^count. It is not known where a digit ends, so every way is followed.

    A state holds those of u at m, m div k, ..., and the last digits of m.
    """
    digits = k**u.dimension
    columns = u.column_number(window_coordinates(k, u.dimension, count)[0].T)

    def step(rows: Array) -> Array:
        rows = rows[:, None].repeat(digits, axis=1)
        window = rows[..., -1] * digits + np.arange(digits)
        newest = u.step(rows[..., count - 1], columns[window])
        return np.dstack([newest, rows[..., : count - 1], window % (len(columns) // digits)])

    table, rows = explore(np.zeros(count + 1, np.int64), digits, step)
    return smallest(table, u.output(rows[:, 0]), dimension=u.dimension, group=u.group)


def _grouped(u: Automatic, count: int) -> Automaton:
    """Base k^count from base k."""
    a = automaton_of(u, "a change of base").minimised()
    require(a.states * capped_power(a.transitions.shape[1], count), "table entries", WHAT, MEND)
    table = descendants(a.transitions, np.arange(a.states), count)
    windows = window_coordinates(a.base, a.dimension, count)[1].ravel()
    return smallest(table[:, windows], a.outputs, dimension=a.dimension, group=a.group)
