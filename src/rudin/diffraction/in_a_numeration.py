"""The spectral type of a morphic sequence, by the overlaps of its blocks.

Take a prefix of the fixed point, and let t_j be the length of its j-th image. Move the sequence by
t_j. Blocks of height j then overlap in a few ways, and each way is cut into others. gamma(t_j)
tends to 1 exactly when almost all overlaps come to coincide (Solomyak's overlap coincidence).
"""

from fractions import Fraction
from functools import cached_property
from typing import cast

from rudin.algebra.algebraic import Number, element, of_polynomial, shown
from rudin.algebra.graphs import components
from rudin.diffraction.result import FLAT, POINT, SINGULAR, Spectrum, of_one_part, with_parts
from rudin.engine.automaton import WeightedAutomaton, summed
from rudin.engine.terms import phase
from rudin.limits import attempt
from rudin.numeration.indices import variables
from rudin.sequences.characters import Character
from rudin.sequences.frequencies import why_no_limits
from rudin.sequences.morphic import Morphic
from rudin.spectra.pairs import Pair

_PREFIXES = 8  # the shortest so many are tried, besides the one that ends before a return


def of_morphic(u: Morphic, character: int) -> Spectrum:
    """The type as far as it can be proved, and the reason where it cannot."""
    if reason := why_no_limits(u):
        return Spectrum("undecided", f"gamma is not proved to exist: {reason}")
    (n,), psi = variables("n"), Character.of(u, character)
    mean = summed(phase(psi, n), over=n).limit().value()
    assert mean is not None
    if period := _period(u, character):
        return of_one_part(POINT, f"psi(n + {period}) = psi(n) at almost every n")
    found = attempt(_of_pisot, u, character, bool(mean)) if u.numeration.is_pisot else None
    if found is not None:
        return found
    reason = (
        "its overlaps are out of reach" if u.numeration.is_pisot else "its morphism is not Pisot"
    )
    if mean:
        reason += f"; it has an atom at 0, as its mean is {shown(mean)}"
    return with_parts("undecided", reason, True if mean else None, None, None)


def _period(u: Morphic, character: int) -> int | None:
    """The length of a code word at which gamma is 1, if there is one."""
    pair = Pair.of(u, character=character)
    for size in sorted(set(u.numeration.code_lengths)):
        if pair.correlation(None, sizes=range(size, size + 1)).limit().value() == 1:
            return size
    return None


def _of_pisot(u: Morphic, character: int, has_a_mean: bool) -> Spectrum:
    overlaps = _AlongImages(u, character)
    if overlaps.coincide():
        return of_one_part(POINT, "it is Pisot, and has overlap coincidence")
    if overlaps.is_flat():
        return FLAT
    if overlaps.returning is None:
        reason = "no overlap coincidence was found, which is no proof as it is not primitive"
        return with_parts("undecided", reason, True if has_a_mean else None, None, None)
    if has_a_mean:
        reason = "it has an atom at 0, but no overlap coincidence"
        return with_parts("mixed", reason, True, None, None)
    if not attempt(lambda: _AlongImages(_differences(u), character).coincide()):
        reason = "it has no overlap coincidence, so a part is continuous; it may have atoms too"
        return Spectrum("undecided", reason)
    reason = "it has no overlap coincidence, and its type is pure"
    if (limit := next(filter(None, map(overlaps.limit, overlaps.prefixes)), None)) is None:
        return with_parts("undecided", f"{reason}, so it has no atoms", False, None, None)
    lasting = f"at the lengths of a prefix's images, gamma averages {shown(limit)}"
    return of_one_part(SINGULAR, f"{reason}; {lasting}")


def _differences(u: Morphic) -> Morphic:
    return cast(Morphic, u.along(1, 1) - u)


class _AlongImages:
    """gamma along the images of some prefixes. A prefix is given by its digits, from the top."""

    def __init__(self, u: Morphic, character: int) -> None:
        self._u = u
        self._gamma: WeightedAutomaton = Pair.of(u, character=character).correlation(None).limit()

    @cached_property
    def returning(self) -> tuple[int, ...] | None:
        """A prefix that the first letter follows again, if the morphism is primitive."""
        children, paths = self._u.children, self._u.paths
        if len(components(list(map(list, children)), [0])) > 1:
            return None
        words = [
            (*paths[state], digit)
            for state, image in enumerate(children)
            for digit, child in enumerate(image)
            if child == 0
        ]
        return next(word for word in words if any(word))

    @cached_property
    def prefixes(self) -> list[tuple[int, ...]]:
        """That prefix, and the shortest ones."""
        numeration, letters = self._u.numeration, self._u.numeration.code_lengths[0]
        words = (tuple(numeration.digits((letters * n,))[:0:-1]) for n in range(1, _PREFIXES + 1))
        return list(dict.fromkeys(filter(None, [self.returning, *words])))

    def limit(self, prefix: tuple[int, ...]) -> Number:
        """The mean over j of gamma(t_j)."""
        return self._leading(prefix) * (Fraction(1) / self._leading((0,) * len(prefix)))

    def _leading(self, word: tuple[int, ...]) -> Number:
        """The share of the Perron root's j-th power in the sums at a word and then j zeros."""
        field, root = self._u.numeration.perron_root.in_its_field()
        x, rate = element(field, [0, 1]), of_polynomial(field, root)
        sums = self._gamma.regular(after=word, only_zeros=True)
        return sum(sums.along(0, power).residue(rate) * x**power for power in range(field.degree))

    def coincide(self) -> bool:
        """Whether gamma tends to 1 along a prefix. If one returns, that alone tells."""
        return any(self.limit(x) == 1 for x in self.prefixes[: 1 if self.returning else None])

    def is_flat(self) -> bool:
        """Whether gamma is 0 at every shift but 0."""
        return next(self._gamma.departures(0, start=1), None) is None
