"""Paragraphs, tables and matrices that show as text in a terminal, as HTML, and as LaTeX.

Formulas are written as plain text, and `typeset` finds them there. It is imported only to do so.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

# The three answers differ in mark and in line, so that colour is not needed to tell them apart.
_LOOKS = {
    True: ("yes", "&#10004;", "solid", "#00794f"),
    False: ("no", "&#10008;", "dashed", "#c24400"),
    None: ("open", "?", "dotted", "#6b6b6b"),
}
_NARROW = 44  # characters of a row that fit a phone; a page stacks the cells of a wider table


class Shown:
    """A result that presents itself as paragraphs and tables."""

    def _blocks(self) -> list["Block"]:
        raise NotImplementedError

    def __str__(self) -> str:
        return "\n".join(map(str, self._blocks()))

    def __repr__(self) -> str:
        return str(self)

    def to_latex(self) -> str:
        r"""The result as LaTeX for a paper, with its symbols defined. It needs no package.

        >>> print(rudin.decide("thue-morse").to_latex())
        Order 2: correlated: at shift 1, pattern 0 0 has frequency $\frac{1}{6}$, not $\frac{1}{4}$.
        """
        return latex_of(self._blocks())

    def _repr_latex_(self) -> str:
        return self.to_latex()

    def _repr_html_(self) -> str:
        return html_of(with_definitions(self._blocks()))


@dataclass(frozen=True, repr=False)
class Table(Shown):
    """Rows of text under a header. If it `is_verbatim`, they are a user's, and hold no formula."""

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    is_verbatim: bool = field(default=False, compare=False)

    @staticmethod
    def of(columns: Mapping[str, Iterable[str]]) -> "Table":
        """The table with these columns, each under its heading."""
        return Table(tuple(columns), tuple(zip(*columns.values(), strict=True)))

    def _blocks(self) -> list["Block"]:
        return [self]

    @property
    def _widths(self) -> list[int]:
        return [max(map(len, column)) for column in zip(self.header, *self.rows, strict=True)]

    def __str__(self) -> str:
        lines, widths = (self.header, *self.rows), self._widths
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)

    def _cells(self, setting: Callable[[str], str]) -> list[list[str]]:
        own = (lambda x: Quoting(x, x)) if self.is_verbatim else str
        return [[setting(own(cell)) for cell in row] for row in (self.header, *self.rows)]

    def _html(self) -> str:
        header, *rows = self._cells(_html)
        is_wide = sum(self._widths) + 2 * len(header) > _NARROW
        labels = [f"<span hidden>{name}</span>" * is_wide for name in header]
        body = (
            "".join(f"<td>{x}{y}</td>" for x, y in zip(labels, row, strict=True)) for row in rows
        )
        head = "".join(f"<th>{name}</th>" for name in header)
        opening = '<table class="wide">' if is_wide else "<table>"
        lines = "".join(f"<tr>{row}</tr>" for row in body)
        return f"{opening}<thead><tr>{head}</tr></thead><tbody>{lines}</tbody></table>"

    def _latex(self) -> str:
        header, *rows = (" & ".join(row) + r" \\" for row in self._cells(_latex))
        opening = rf"\begin{{tabular}}{{l|{'r' * (len(self.header) - 1)}}}"
        return "\n".join([opening, header, r"\hline", *rows, r"\end{tabular}"])


class Finding(str):
    """A sentence that answers yes, no or (None) neither. In HTML it has a mark and a frame."""

    answer: bool | None

    def __new__(cls, answer: bool | None, text: str) -> "Finding":
        finding = super().__new__(cls, text)
        finding.answer = answer
        return finding

    def _repr_html_(self) -> str:
        word, mark, line, colour = _LOOKS[self.answer]
        frame = f"border:2px {line} {colour};border-radius:6px;padding:.4em .7em;margin:.5em 0"
        return (
            f'<p style="display:flex;gap:.6em;{frame}">'
            f'<b role="img" aria-label="{word}" style="color:{colour}">{mark}</b>'
            f'<span style="min-width:0">{_html(self)}</span></p>'
        )


class Quoting(str):
    """A sentence with a user's own text in it, which stays text whatever it looks like."""

    quoted: str

    def __new__(cls, text: str, quoted: str = "") -> "Quoting":
        sentence = super().__new__(cls, text)
        sentence.quoted = quoted
        return sentence


class Matrix(str):
    """The text of a matrix, which keeps its `rows`, and is set in brackets after its `name`."""

    rows: Any
    name: str

    def __new__(cls, text: str, rows: Any = (), name: str = "") -> "Matrix":
        matrix = super().__new__(cls, text)
        matrix.rows, matrix.name = rows, name
        return matrix

    @staticmethod
    def named(name: str, rows: list[list[Any]]) -> "Matrix":
        """A small one, whose text is one line."""
        listed = "; ".join(" ".join(map(str, row)) for row in rows)
        return Matrix(f"{name} = [{listed}]", rows, name)

    def _html(self) -> str:
        cells = (
            "".join(f"<mtd><mtext>{_html(str(x))}</mtext></mtd>" for x in row) for row in self.rows
        )
        rows = "".join(f"<mtr>{row}</mtr>" for row in cells)
        sides = "border:solid;border-width:0 1px;border-radius:.4em"
        name = f"{_html(self.name)} = " * bool(self.name)
        return f'<p>{name}<math><mtable style="{sides}">{rows}</mtable></math></p>'

    def _latex(self) -> str:
        from rudin.typeset.notations import tex_matrix

        rows = [[_latex(str(x)).strip("$") for x in row] for row in self.rows]
        name = f"{_latex(self.name).strip('$')} = " * bool(self.name)
        return rf"\[ {name}{tex_matrix(rows)} \]"


Block: TypeAlias = str | Table


def _set(sentence: str, formulas: Callable[[str], str], verbatim: Callable[[str], str]) -> str:
    own = sentence.quoted if isinstance(sentence, Quoting) else ""
    before, quoted, after = sentence.partition(own) if own else (sentence, "", "")
    return formulas(before) + verbatim(one_line(quoted)) + formulas(after)


def _html(sentence: str) -> str:
    from html import escape

    from rudin.typeset.notations import html_sentence

    return _set(sentence, html_sentence, escape)


def _latex(sentence: str) -> str:
    from rudin.typeset.notations import tex_sentence, tex_text

    return _set(sentence, tex_sentence, tex_text)


def _paragraphs(blocks: Iterable[Block]) -> list[Block]:
    """The blocks that say something, with each line of plain text on its own."""
    lines = (x.splitlines() if type(x) is str else [x] for x in blocks)
    return [line for own in lines for line in own if line]


def with_definitions(blocks: Iterable[Block]) -> list[Block]:
    """The blocks, and a last one that defines their symbols."""
    from rudin.typeset.notations import definitions

    found = list(blocks)
    own = (x for x in found if not getattr(x, "is_verbatim", False))
    return [*found, *definitions(str(x).replace(getattr(x, "quoted", ""), "") for x in own)]


def html_of(blocks: Iterable[Block]) -> str:
    """Blocks as HTML, with their formulas set and all else escaped."""

    def one(block: Block) -> str:
        if isinstance(block, Table | Matrix):
            return block._html()
        return block._repr_html_() if isinstance(block, Finding) else f"<p>{_html(block)}</p>"

    return "".join(map(one, _paragraphs(blocks)))


def latex_of(blocks: Iterable[Block]) -> str:
    """Blocks as LaTeX, with their symbols defined."""
    own = _paragraphs(with_definitions(blocks))
    return "\n\n".join(x._latex() if isinstance(x, Table | Matrix) else _latex(x) for x in own)


def printable(text: str) -> str:
    """The text with a mark for each control character or undecodable byte, as a name may have.

    >>> printable("a\\x1bb\\udce9")
    'a?b?'
    """
    return "".join(c if c.isprintable() else "?" for c in text)


def one_line(text: str) -> str:
    """The printable text, with a single space for each run of spaces or line ends."""
    return printable(" ".join(text.split()))
