"""A sum S(N) at the lengths N = k^m, or at the lengths of the images of a morphism's first letter.

In both cases m -> S(N) obeys a linear recurrence, from which closed forms and growth rates follow.
The section "Special lengths" of docs/proofs.md has the argument for a rewritten morphism.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass
from itertools import islice

from rudin.algebra.numbers.cyclotomic import Exact, coordinates_of, simplify
from rudin.algebra.numbers.recurrence import Recurrence
from rudin.costs import ITEM
from rudin.limits import charge
from rudin.numeration.supertiles import Supertiles
from rudin.numeration.system import Numeration
from rudin.sequences.base import Sequence
from rudin.sequences.morphic import Morphic
from rudin.sequences.special_lengths import (
    SpecialLengths,
    coded_image_lengths,
    image_lengths,
    supertile_lengths,
    supertile_recurrence,
    word_in_numeration,
)
from rudin.sums.combination import Combination
from rudin.sums.rates import Rate
from rudin.sums.summand import Summand

# For an ultimately periodic word, each term of the recurrence takes a sum of its own. A recurrence
# of a higher order than this would take seconds to find, and nobody could read it.
_MAX_QUASI_POLYNOMIAL_ORDER = 200


@dataclass(frozen=True)
class SumsAtLengths:
    """The values of a sum at some special lengths N_0, N_1, ...

    Attributes:
        numerators: the sequence m -> denominator * S(N_m).
        denominator: a common denominator of the values.
        lengths: which lengths these are.
        numeration: the numeration system in which the sum was computed.
        steps_per_level: how many steps of m make one level of that numeration. It is None if the
            lengths grow only linearly.
    """

    numerators: Recurrence
    denominator: int
    lengths: SpecialLengths
    numeration: Numeration
    steps_per_level: int | None = 1

    @staticmethod
    def at_supertiles(
        by_digits: Recurrence,
        denominator: int,
        numeration: Numeration,
        sequences: Collection[Sequence],
    ) -> "SumsAtLengths":
        """Return the sums over the first supertiles, given those at the digits 1, 10, 100, ..."""
        lengths = supertile_lengths(numeration, sequences)
        return SumsAtLengths(_by_level(by_digits, numeration), denominator, lengths, numeration)

    def rate(self) -> Rate:
        """Return the rate at which the sums grow with m."""
        return Rate.of(self.numerators.growth(), self.numeration)

    def exponent(self, rate: Rate) -> float | None:
        """Return the e for which rate^m has the order of N^e, or None if there is no such e.

        There is one if N itself has the order of a pure exponential in m.
        """
        if self.steps_per_level is None:
            return None
        if isinstance(self.numeration, Supertiles):
            growth = supertile_recurrence(self.numeration).growth()
            if growth.order > 1 or growth.polynomial == (-1, 1):
                return None
        return self.steps_per_level * rate.exponent


def sums_at_special_lengths(
    total: Combination, sequences: Collection[Sequence], twist_period: int = 1
) -> SumsAtLengths:
    """Return the values of a sum at k^m, or at the m-th images under the morphism that was given.

    Where the images cannot be used, the lengths are those of the numeration's first supertiles.

    Args:
        total: the sum, as a function of its length.
        sequences: the sequences in it, as the user gave them.
        twist_period: the period of a factor exp(-2 pi i n P/Q) by which the terms are multiplied.
    """
    numeration = total.numeration
    u = word_in_numeration(numeration, sequences)
    if u is not None:
        first_image, power, tail = u._rewriting
        if tail is None and (first_image, power) != (0, 1):
            numerators = _at_images_with_erased_letters(total, u)
            return SumsAtLengths(numerators, total.denominator, image_lengths(u), numeration, power)
        is_one_word = all(v == u for v in sequences)
        order = _quasi_polynomial_order(total, u, twist_period) if is_one_word else None
        if order is not None and order <= _MAX_QUASI_POLYNOMIAL_ORDER:
            lengths = islice(coded_image_lengths(u), 2 * order + 2)
            numerators = _recurrence_of([_numerator(total, length) for length in lengths])
            return SumsAtLengths(numerators, total.denominator, image_lengths(u), numeration, None)
    return SumsAtLengths.at_supertiles(total.at_powers(), total.denominator, numeration, sequences)


def _by_level(by_digits: Recurrence, numeration: Numeration) -> Recurrence:
    """Leave out the first term where the last digit is only the position within a code word."""
    terms_needed = 2 * by_digits.polynomial.degree() + 2
    terms = by_digits.terms(numeration.code_digits + terms_needed)
    return Recurrence(terms[numeration.code_digits :], by_digits.order)


def _at_images_with_erased_letters(total: Combination, u: Morphic) -> Recurrence:
    """Return the numerators of the sum at all images, for a morphism that was replaced by a power.

    With s the first image and p the power of the rewriting, the length of the image s + r + p j has
    the digits of that of the image s + r, followed by j zeros. So each residue r gives a linear
    recurrence in j, and the result interleaves them.
    """
    first_image, power, _ = u._rewriting
    lengths = list(islice(coded_image_lengths(u), first_image + power))
    residues = []
    for length in lengths[first_image:]:
        last_digit_first = u._numeration.digits((length,))
        leading_digits = last_digit_first[:0:-1]
        residues.append(_by_level(total.at_powers(leading_digits), u._numeration))
    # Interleaving p recurrences gives one whose order is at most p times the sum of theirs.
    order_in_j = sum(residue.polynomial.degree() for residue in residues)
    count = 2 * (first_image + order_in_j) + 2
    charge(ITEM * count * power * order_in_j)
    terms = [_numerator(total, length) for length in lengths[:first_image]]
    for values in zip(*(residue.terms(count) for residue in residues), strict=True):
        terms += values
    return _recurrence_of(terms)


def _quasi_polynomial_order(total: Combination, u: Morphic, twist_period: int) -> int | None:
    """Return a bound on the order of the recurrence at all images, for a word with a periodic tail.

    If every index is the variable n, the summand is a polynomial in n with ultimately periodic
    coefficients, and the length grows by one period of the word in every few images. So from some
    image on, the sum is a quasi-polynomial in m of one degree more. For any other sum, and for a
    word with no periodic tail, the result is None.
    """
    first_image, power, tail = u._rewriting
    if tail is None:
        return None
    degree = 0
    for _, part in total.parts:
        if not isinstance(part, Summand) or any(term.at != ((1, 0),) for term in part.terms):
            return None
        degree = max(degree, part.degree)
    # The factor 2 is for a sign (-1)^n.
    period = power * tail.images_per_period * math.lcm(2, twist_period)
    preperiod = first_image + power * tail.first_periodic_image
    return preperiod + period * (degree + 2)


def _numerator(total: Combination, length: int) -> Exact:
    return simplify(total.value((length,)) * total.denominator)


def _recurrence_of(terms: list[Exact]) -> Recurrence:
    order_of_the_roots_of_unity, _ = coordinates_of(terms)
    return Recurrence(terms, order_of_the_roots_of_unity)
