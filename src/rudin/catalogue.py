"""The named sequences. A module that only some of them need is imported when they are built."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from rudin.algebra.groups import Group
from rudin.algebra.integer_text import parse_integer
from rudin.algebra.integers import factorise
from rudin.display import Table
from rudin.errors import InputError, quoted, suggestion
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import BlockAdditive, weight_shape

Maker = Callable[..., Sequence]


def _matrix(rows: str, group: str, dimension: int = 1) -> Maker:
    weights = [[int(entry) for entry in row] for row in rows.split()]
    return partial(BlockAdditive, weights, group, dimension=dimension)


def _rank_3(f: Callable[[int, int, int], int], group: str) -> Maker:
    return partial(BlockAdditive.from_function, f, base=2, group=group, rank=3)


def _queffelec(p: str, *, name: str) -> Sequence:
    digits = np.arange(weight_shape(parse_integer(p), 2)[0])
    if factorise(len(digits)) != {len(digits): 1}:
        raise InputError(f"queffelec:P needs a prime, and {len(digits)} is not one. Try field:Q:K.")
    return BlockAdditive(np.outer(digits, digits) % len(digits), len(digits), name=name)


def _field(q: str, k: str, *, name: str = "") -> Sequence:
    from rudin.algebra.finite_fields import prime_power
    from rudin.matrices.build import checked_case
    from rudin.matrices.constructions import multiplication_table

    group, base = checked_case(parse_integer(q), parse_integer(k))
    power = prime_power(group.order)
    if not power or not prime_power(base) or base % group.order:
        raise InputError("field:Q:K needs powers Q <= K of one prime, like field:4:16.")
    return BlockAdditive(multiplication_table(base) % group.order, [power[0]] * power[1], name=name)


def _built(group: str, size: str, dimension: str = "1", *, name: str) -> Sequence:
    from rudin.matrices.build import difference_matrix

    matrix = np.asarray(difference_matrix(group, parse_integer(size)))
    return BlockAdditive(matrix, group, dimension=parse_integer(dimension), name=name)


def _random(group: str, base: str, rank: str, seed: str, *, name: str) -> Sequence:
    from rudin.matrices.shuffles import random_sequence

    u = random_sequence(group, parse_integer(base), parse_integer(rank), seed=parse_integer(seed))
    return BlockAdditive(u.weights, group, name=name)


def _patterns(listed: str, base: str = "2", group: str = "Z2", *, name: str) -> Sequence:
    patterns = listed.split(",")
    return BlockAdditive.from_patterns(patterns, base=parse_integer(base), group=group, name=name)


def _product(letters: str, *, name: str) -> Sequence:
    from rudin.sequences.composed import Product

    orders = [str(p**e) for p, e in factorise(Group(parse_integer(letters)).order).items()]
    return Product([_field(q, q) for q in orders], name=name)


def _fixed_point(images: str, coding: str | None = None, *, name: str) -> Sequence:
    from rudin.sequences.morphism import Morphism

    return Morphism(images, coding, name=name)


_ENTRIES: dict[str, tuple[str, Maker]] = {
    "rudin-shapiro": ("parity of the number of 11s in binary", _matrix("00 01", "Z2")),
    "thue-morse": ("parity of the binary digit sum", _matrix("00 11", "Z2")),
    "queffelec:P": ("weights ij mod P, for a prime P", _queffelec),
    "field:Q:K": ("the finite-field matrix: group of order Q, base K", _field),
    "distinct-digits": (
        "unequal neighbours in base 3, counted mod 3",
        _matrix("011 101 110", "Z3"),
    ),
    "z3-base6": (
        "a 6x6 difference matrix over Z3 (Marcovici, Stoll and Tahay)",
        _matrix("000000 001122 010212 012021 021201 022110", "Z3"),
    ),
    "not-all-equal": (
        "parity of the binary blocks other than 000 and 111: the lowest proved peak",
        _rank_3(lambda a, b, c: int(not a == b == c), "Z2"),
    ),
    "z4-base2": (
        "ab + 2ac over Z4: uncorrelated without the difference condition",
        _rank_3(lambda a, b, c: a * b + 2 * a * c, "Z4"),
    ),
    "ten-patterns": (
        "parity of ten binary patterns: uncorrelated, against a conjecture of Konieczny",
        partial(_patterns, "1,1011,10001,11001,11101,11111,100101,100111,110101,110111"),
    ),
    "plane-1": (
        "2-dimensional: unequal neighbouring columns",
        _matrix("0111 1011 1101 1110", "Z2", 2),
    ),
    "plane-2": (
        "2-dimensional: Rudin-Shapiro on each axis",
        _matrix("0000 0101 0011 0110", "Z2", 2),
    ),
    "plane-3": (
        "2-dimensional: third picture of Marcovici, Stoll and Tahay",
        _matrix("0000 0011 0101 0110", "Z2", 2),
    ),
    "plane-4": (
        "2-dimensional: fourth picture of Marcovici, Stoll and Tahay",
        _matrix("0011 0101 0000 0110", "Z2", 2),
    ),
    "squiral": (
        "2-dimensional: a letter stays in the corners of its 3x3 block, and changes elsewhere",
        partial(BlockAdditive, [0, 1, 0, 1, 1, 1, 0, 1, 0], "Z2", dimension=2),
    ),
    "period-doubling": ("fixed point of 0->01, 1->00", partial(_fixed_point, "0->01, 1->00")),
    "paperfolding": (
        "the regular paperfolding sequence 1 1 0 1 1 0 0 ...",
        partial(Automaton, [[0, 1], [2, 1], [0, 3], [2, 3]], [1, 1, 0, 0]),
    ),
    "baum-sweet": (
        "1 if no run of binary zeros has odd length",
        partial(Automaton, [[0, 1], [2, 1], [1, 3], [3, 3]], [1, 1, 0, 0]),
    ),
    "fibonacci": ("fixed point of 0->01, 1->0", partial(_fixed_point, "0->01, 1->0")),
    "tribonacci": (
        "fixed point of 0->01, 1->02, 2->0",
        partial(_fixed_point, "0->01, 1->02, 2->0"),
    ),
    "narayana": ("fixed point of 0->01, 1->2, 2->0", partial(_fixed_point, "0->01, 1->2, 2->0")),
    "fibonacci-thue-morse": (
        "parity of the sum of the Zeckendorf digits",
        partial(_fixed_point, "a->ab, b->d, c->a, d->dc", "a->0, b->1, c->0, d->1"),
    ),
    "chacon": ("fixed point of 0->0010, 1->1", partial(_fixed_point, "0->0010, 1->1")),
    "matrix:G:K[:D]": ("the built difference matrix over G of size K, in dimension D", _built),
    "random:G:K:L:SEED": ("random weights of rank L with the difference condition", _random),
    "patterns:LIST[:K][:G]": ("count digit patterns, like patterns:11,101, in base K", _patterns),
    "product:N": ("N letters, from one field sequence for each prime; not automatic", _product),
}
_USAGES = {usage.partition(":")[0]: usage for usage in _ENTRIES}
# The entries of the OEIS that are these sequences, but for the names of their letters.
_IN_THE_OEIS = {
    "thue-morse": ("010060", "106400", "001285"),
    "rudin-shapiro": ("020987", "020985"),
    "period-doubling": ("096268", "035263"),
    "paperfolding": ("014577",),
    "fibonacci": ("003849", "005614"),
    "tribonacci": ("080843", "092782"),
    "fibonacci-thue-morse": ("095076",),
}
_OTHER_WAYS = ' Give its terms, like "1 1 -1", or its rules, like "0->01 1->0".'


def names() -> Table:
    """Return the names that `load` accepts, as a table with a name and a description in each row.

    Capitals in a name are parameters, so `queffelec:P` stands for `queffelec:5` and the like.

    >>> rudin.names().rows[0]
    ('rudin-shapiro', 'parity of the number of 11s in binary')
    """
    return Table(("name", "description"), tuple((n, text) for n, (text, _) in _ENTRIES.items()))


def is_name(text: str) -> bool:
    """Return whether the text, up to its first colon, is a name in the catalogue."""
    return text.partition(":")[0].lower() in _USAGES


def named(name: str) -> Sequence:
    """Return the sequence with this name, which may have parameters after colons."""
    head, *arguments = name.split(":")
    if not is_name(name):
        raise InputError(
            f"{quoted(name)} is an unknown name: there is no such file or catalogue entry."
            + (_about_the_oeis(name) or suggestion(head, _USAGES) or _OTHER_WAYS)
            + " See `rudin list`."
        )
    usage = _USAGES[head.lower()]
    if not usage.count(":") - usage.count("[") <= len(arguments) <= usage.count(":"):
        raise InputError(f"{quoted(name)} has the wrong number of parameters. Write it as {usage}.")
    return _ENTRIES[usage][1](*arguments, name=name)


def _about_the_oeis(name: str) -> str:
    """Return advice for a name that is an OEIS number, and otherwise the empty string."""
    if not (match := re.fullmatch(r"(?i)A([0-9]{1,6})", name)):
        return ""
    number = match[1].zfill(6)
    if entry := next((entry for entry, numbers in _IN_THE_OEIS.items() if number in numbers), None):
        return (
            f" rudin fetches nothing from the OEIS, but has this sequence: rudin analyze {entry}."
        )
    return (
        " rudin fetches nothing from the OEIS. Save the entry's b-file, and then seek its rule: "
        f"rudin identify b{number}.txt --automaton."
    )
