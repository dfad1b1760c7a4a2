"""An analysis as one HTML page that loads nothing from elsewhere."""

import re
from base64 import b64encode
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from html import escape
from typing import Any

from rudin.display import Table, html_of, printable
from rudin.errors import InputError
from rudin.formats.files import PathLike
from rudin.formats.output import require_suffix, write_text
from rudin.limits import attempt
from rudin.report.analysis import Analysis, analyze
from rudin.report.chance import has_characters
from rudin.report.pictures import PLOTS
from rudin.report.pictures.terms import terms_within
from rudin.sequences.base import SequenceLike
from rudin.sequences.blockadditive import BlockAdditive

_FORMAT = ("the page", ".html", ".htm")
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: white;
       max-width: 60rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h2 { border-bottom: 1px solid #ccc; margin-top: 2rem }
table { display: block; overflow-x: auto; border-collapse: collapse; margin: 1rem 0;
        font-variant-numeric: tabular-nums; white-space: nowrap }
th, td { padding: .2rem .7rem; text-align: right; border-bottom: 1px solid #ddd }
.figures { display: grid; gap: 1.5rem 2rem; align-items: start;
           grid-template-columns: repeat(auto-fill, minmax(min(22rem, 100%), 1fr)) }
figure { margin: 0 }
figcaption { font-size: .9rem }
img { display: block; width: 100% }
@media (max-width: 30rem) { table { font-size: .8rem } th, td { padding: .2rem .35rem } }
"""
_MOST_WEIGHTS = 64**2  # a larger table is of no use on a page
_WEIGHTS = "A term adds up a weight f for each block of neighbouring digits of n, lowest first:"
_ORDERS = (
    "A sequence is uncorrelated at order L if, at any L different places, all patterns of letters "
    "are equally frequent in the limit. A yes is proved for every shift, and a no has a witness."
)
_SIGNAL = (
    "<p>Write <i>&psi;</i>(<i>n</i>) for the term <i>u</i>(<i>n</i>) as a sign, or on more letters "
    "as a root of unity. Its autocorrelation <i>&gamma;</i>(<i>r</i>) is the mean of "
    "<i>&psi;</i>(<i>n</i>&nbsp;+&nbsp;<i>r</i>)&nbsp;/&nbsp;<i>&psi;</i>(<i>n</i>) in the limit. "
    "The spectrum says how its power is spread over the frequencies.</p>"
)
_GREEK = {"psi": "\u03c8", "gamma": "\u03b3", ">=": "\u2265", "sqrt": "\u221a"}
_FLAT = (
    "The autocorrelation is proved to be exactly 0 at every shift but 0, so it is not drawn. "
    "What is left of it at a finite length are the sidelobes."
)


def write_html(analysis: Analysis | SequenceLike, path: PathLike) -> None:
    """Write an analysis as one page, with its verdicts, tables and pictures.

    The page loads nothing from elsewhere, and can be read on a phone. It needs the `plot` extra.

    Args:
        analysis: the result of `analyze`, or a sequence to analyse.
        path: the file.

    >>> rudin.write_html(rudin.analyze("thue-morse"), "report.html")
    >>> from pathlib import Path
    >>> Path("report.html").read_text().count("<figure>")
    8
    """
    require_suffix(path, *_FORMAT)
    analysis = analysis if isinstance(analysis, Analysis) else analyze(analysis)
    title = escape(printable(analysis.sequence.name) or "sequence")
    lines = [
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<link rel="icon" href="data:,"><title>{title}</title><style>{_STYLE}</style></head>',
        f"<body><h1>{title}</h1><p>{escape(analysis.sequence.describe())}</p>",
        *(f"<section><h2>{name}</h2>{body}</section>" for name, body in _sections(analysis)),
        "</body></html>\n",
    ]
    write_text(path, "\n".join(lines), *_FORMAT)


def _sections(analysis: Analysis) -> Iterator[tuple[str, str]]:
    u = analysis.sequence
    weights: list[str | Table] = []
    if isinstance(u, BlockAdditive) and u.weights.size <= _MOST_WEIGHTS:
        weights = [_WEIGHTS, u.rule_table()]
    terms = _figures({"terms": partial(terms_within, 288, u)})
    yield "The sequence", terms + html_of([*analysis._facts(), *weights])

    yield "Is it uncorrelated?", html_of([_ORDERS, *analysis._verdict_lines()])

    if has_characters(u):
        flat = analysis.verdicts.get(2) or (analysis.spectrum and analysis.spectrum.type == "flat")
        kinds = ["sidelobes", "sums", "growth", "spectrum"]
        kinds = kinds if flat else ["autocorrelation", *kinds]
        kind = _typeset(analysis.spectrum.summary) if analysis.spectrum else ""
        words = _SIGNAL + html_of([kind, _FLAT if flat else ""])
        yield "As a signal", words + _figures({name: partial(PLOTS[name], u) for name in kinds})

    yield "In numbers", html_of(analysis._tables())

    # The pictures of patterns take dozens of exact answers each.
    small = len(u.alphabet) <= 8 and (analysis.states is None or analysis.states[1] <= 128)
    drawings = {"heatmap": partial(PLOTS["heatmap"], u, 8 if small else 3)}
    if not has_characters(u):
        drawings["correlation"] = partial(PLOTS["correlation"], u, 32 if small else 8)
    elif analysis.verdicts:
        up_to = 10**30 if small and u.dimension == 1 and analysis.states else 10**6
        drawings["convergence"] = partial(PLOTS["convergence"], u, up_to=up_to)
    yield "Patterns", _figures(drawings)


def _typeset(text: str) -> str:
    """A sentence for a terminal, with symbols for the names that it spells out."""
    return re.sub("|".join(_GREEK), lambda found: _GREEK[found[0]], text)


def _figures(drawings: Mapping[str, Callable[..., Any]]) -> str:
    """The pictures side by side, and then a sentence for each that could not be drawn."""
    figures, missing = [], []
    for kind, draw in drawings.items():
        try:
            picture = attempt(draw, divisor=64)
        except InputError as error:
            missing.append(f"There is no {kind} picture: {error}")
            continue
        if picture is None:
            missing.append(f"The {kind} picture is past this page's budget; try `rudin plot`.")
            continue
        heading = escape(picture.capitalised)
        encoded = b64encode(picture.bare_png()).decode()
        figures.append(
            f'<figure><img alt="{heading}" src="data:image/png;base64,{encoded}">'
            f"<figcaption><b>{heading}.</b> {escape(picture.caption)}</figcaption></figure>"
        )
    return '<div class="figures">' + "\n".join(figures) + "</div>" + html_of(missing)
