"""An analysis as one HTML page that loads nothing from elsewhere."""

from base64 import b64encode
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from html import escape
from typing import Any

from rudin.display import Block, html_of, with_definitions
from rudin.errors import InputError
from rudin.formats.files import PathLike
from rudin.formats.output import require_suffix, write_text
from rudin.laws.of_correlations import law_of_autocorrelation, law_of_sidelobes
from rudin.laws.of_sums import law_of_sums
from rudin.limits import try_within_budget
from rudin.report.analysis import Analysis, analyze
from rudin.report.chance import has_characters, is_real
from rudin.report.lengths import natural_length
from rudin.report.pictures import PLOTS
from rudin.report.pictures.terms import terms_within
from rudin.report.portrait import Portrait
from rudin.sequences.base import SequenceLike
from rudin.sequences.blockadditive import BlockAdditive
from rudin.text import Text, printable

_FORMAT = ("the page", ".html", ".htm")
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: white;
       max-width: 60rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h2 { border-bottom: 1px solid #ccc; margin-top: 2rem }
math { font-family: inherit; padding: .1em 0 }
mfrac { font-size: .9em }
table { border-collapse: collapse; margin: 1rem 0; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .7rem; text-align: right; border-bottom: 1px solid #ddd;
         overflow-wrap: break-word }
.figures { display: grid; gap: 1.5rem 2rem; align-items: start;
           grid-template-columns: repeat(auto-fill, minmax(min(22rem, 100%), 1fr)) }
figure { margin: 0 }
figcaption { font-size: .9rem }
figcaption p { display: inline }
img { display: block; width: 100% }
@media (max-width: 40rem) {
  table { font-size: .85rem }
  th, td { padding: .2rem .35rem }
  .wide thead { display: none }
  .wide tr { display: flex; flex-wrap: wrap; border-bottom: 1px solid #ddd }
  .wide td { border: 0; text-align: left }
  .wide td [hidden] { display: block; color: #666; font-size: .75rem }
}
"""
_MOST_WEIGHTS = 16**2  # a larger table is of no use on a page
_SMALL = 8  # states of an automaton that is drawn, and letters of one whose pictures are full
_FEW_DIGITS = 5  # of an automaton that is drawn
_FEW_TERMS = 128
_QUICK = 128  # states, up to which dozens of exact answers are quick
_LAW_SHARE, _PICTURE_SHARE = 4, 64  # of the limits; a law and a spectrum share theirs out further
_WEIGHTS = Text(
    "A term adds up a weight $f$ for each block of neighbouring digits of $n$, lowest first:"
)
_ORDERS = Text(
    "Order $L$ asks whether, at any $L$ different places, all patterns of letters are equally "
    "frequent in the limit. A yes is proved for every shift, and a no has a witness."
)
_SIGNAL = Text(
    "Write $psi(n)$ for the term $u(n)$ as a sign, or on more letters as a root of unity. Then "
    "$gamma(r)$ is the mean of $psi(n+r) conj psi(n)$ in the limit, and the spectrum says how its "
    "power is spread over the frequencies.",
    defines=("psi", "gamma"),
)
_FLAT = (
    "The autocorrelation is proved to be exactly 0 at every shift but 0, so it is not drawn. "
    "What is left of it at a finite length are the sidelobes."
)


def write_html(analysis: Analysis | SequenceLike, path: PathLike) -> None:
    """Write an analysis as one page, with the laws and the pictures that fit its sequence.

    The page loads nothing from elsewhere, and can be read on a phone. It needs the `plot` extra.

    Args:
        analysis: the result of `analyze`, or a sequence to analyse.
        path: the file.

    >>> rudin.write_html(rudin.analyze("fibonacci"), "report.html")
    >>> from pathlib import Path
    >>> "Bragg peaks" in Path("report.html").read_text()
    True
    """
    require_suffix(path, *_FORMAT)
    analysis = analysis if isinstance(analysis, Analysis) else analyze(analysis)
    title = escape(printable(analysis.sequence.name) or "sequence")
    sections = _Page(analysis).sections()
    lines = [
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<link rel="icon" href="data:,"><title>{title}</title><style>{_STYLE}</style></head>',
        f"<body><h1>{title}</h1><p>{escape(analysis.sequence.describe())}</p>",
        *(f"<section><h2>{name}</h2>{body}</section>" for name, body in sections if body),
        "</body></html>\n",
    ]
    write_text(path, "\n".join(lines), *_FORMAT)


class _Page:
    """The sections of the page.

    A morphic word begins with its description, others with verdicts.
    """

    def __init__(self, analysis: Analysis) -> None:
        self._analysis, self._u = analysis, analysis.sequence
        kind = analysis.spectrum and analysis.spectrum.type
        self._is_flat = bool(analysis.verdicts.get(2)) or kind == "flat"

    def sections(self) -> Iterator[tuple[str, str]]:
        analysis, word = self._analysis, self._analysis._portrait
        yield "The sequence", self._sequence()
        verdicts = "Is it like a random sequence?", html_of([_ORDERS, *analysis._verdict_blocks()])
        if word is None:
            yield verdicts
        else:
            yield "Letters and factors", html_of(word.letter_blocks())
            yield "Discrepancy", html_of(word.discrepancy_blocks()) + self._sums_of(word)
        if has_characters(self._u):
            yield "The spectrum" if analysis._has_atoms else "As a signal", self._signal()
            yield "For all N", self._laws()
        if word is not None:
            yield verdicts
        yield "In numbers", html_of(analysis._table_blocks())
        yield "Patterns", self._patterns() if analysis._has_even_letters else ""

    def _sequence(self) -> str:
        u = self._u
        blocks = [_with_arrows(block) for block in self._analysis._fact_blocks()]
        if isinstance(u, BlockAdditive) and u.weights.size <= _MOST_WEIGHTS:
            blocks += [_WEIGHTS, u._rule_table()]
        drawings = {"terms": partial(terms_within, 288, u)}
        if (machine := u._as_dfao()) and machine.base**u.dimension <= _FEW_DIGITS:
            morphism = try_within_budget(machine._as_morphism, divisor=_PICTURE_SHARE)
            if morphism and len(morphism[0]) <= _SMALL:
                drawings["automaton"] = partial(PLOTS["automaton"], u)
        return html_of(blocks) + _figures(drawings)

    def _sums_of(self, word: Portrait) -> str:
        """Return the picture of the partial sums.

        Bounded real sums are drawn for few terms only.
        """
        if not has_characters(self._u):
            return ""
        are_small = not any(law.exponent for law in word.discrepancies.values())
        count = natural_length(self._u, _FEW_TERMS) if are_small and is_real(self._u, 1) else None
        return _figures({"sums": partial(PLOTS["sums"], self._u, count)})

    def _signal(self) -> str:
        analysis, word = self._analysis, self._analysis._portrait
        blocks: list[Block] = [_SIGNAL, analysis.spectrum.summary if analysis.spectrum else ""]
        blocks += word.peak_blocks() if word else []
        kinds = [
            "spectrum",
            *(["autocorrelation"] if not self._is_flat else []),
            *(["sums"] if not word else []),
        ]
        kinds += [] if analysis._has_atoms else ["sidelobes", "growth"]  # else they are about N
        return html_of(with_definitions([*blocks, _FLAT * self._is_flat])) + self._drawn(*kinds)

    def _laws(self) -> str:
        """Return the laws that are quick to prove.

        A word with atoms has its discrepancy instead.
        """
        u, questions, blocks = self._u, [], list[Block]()
        if not self._analysis._has_atoms:
            questions += [law_of_sums, law_of_sidelobes]
        if u._as_automatic() and not self._is_flat:
            questions.append(law_of_autocorrelation)
        for question in questions if u.dimension == 1 and u._as_dfao() else ():
            with suppress(InputError):  # there is no such law
                law = try_within_budget(question, u, divisor=_LAW_SHARE)
                blocks += law._proved_blocks() if law else []
        return html_of(with_definitions([_SIGNAL, *blocks])[1:])

    def _patterns(self) -> str:
        u, analysis = self._u, self._analysis
        is_small = len(u.alphabet) <= _SMALL and (analysis.states or (0, 0))[1] <= _QUICK
        drawings = {"heatmap": partial(PLOTS["heatmap"], u, 8 if is_small else 3)}
        limit = next(iter(analysis.pairs.values()), {}).get(None)
        if not has_characters(u):
            drawings["correlation"] = partial(PLOTS["correlation"], u, 32 if is_small else 8)
        elif limit and limit.limit_exists and not limit.deviation:  # else it is a level line
            up_to = 10**30 if is_small and u.dimension == 1 and analysis.states else 10**6
            drawings["convergence"] = partial(PLOTS["convergence"], u, up_to=up_to)
        return _figures(drawings)

    def _drawn(self, *kinds: str) -> str:
        return _figures({kind: partial(PLOTS[kind], self._u) for kind in kinds})


def _with_arrows(block: Block) -> Block:
    """Return a block with proper arrows in the rules of a morphism, which are plain strings."""
    return block.replace(" -> ", " \u2192 ") if type(block) is str else block


def _figures(drawings: Mapping[str, Callable[..., Any]]) -> str:
    """Return the pictures side by side, and then a sentence for each that could not be drawn."""
    figures, missing = [], []
    for kind, draw in drawings.items():
        try:
            picture = try_within_budget(draw, divisor=1 if kind == "spectrum" else _PICTURE_SHARE)
        except InputError as error:
            missing.append(f"There is no {kind} picture: {error}")
            continue
        if picture is None:
            missing.append(
                Text(f"The {kind} picture is past this page's budget; try `rudin plot`.")
            )
            continue
        heading = escape(picture.capitalised)
        encoded = b64encode(picture.bare_png()).decode()
        figures.append(
            f'<figure><img alt="{heading}" src="data:image/png;base64,{encoded}">'
            f"<figcaption><b>{heading}.</b> {html_of([picture.caption])}</figcaption></figure>"
        )
    return '<div class="figures">' + "\n".join(figures) + "</div>" + html_of(missing)
