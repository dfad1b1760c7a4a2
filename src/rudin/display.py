"""Paragraphs, tables and matrices that can be shown as plain text, as HTML and as LaTeX.

A result lists its blocks once, and all three forms are made from that list. Formulas are typeset
only where they are marked: see `rudin.text`. The package `rudin.typeset` is imported on first use,
so that a command which prints plain text starts quickly.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from rudin.text import Text, formula, markup

# For each answer: its label, its mark, the style of its frame and its colour. The marks and the
# frames differ, so that colour is not needed to tell the answers apart.
_ANSWER_STYLES = {
    True: ("yes", "&#10004;", "solid", "#00794f"),
    False: ("no", "&#10008;", "dashed", "#c24400"),
    None: ("open", "?", "dotted", "#6b6b6b"),
}
# The number of characters that fit across a phone. A page stacks the cells of a wider table.
_PHONE_WIDTH = 44


class Shown:
    """The base class of results that present themselves as paragraphs and tables."""

    def _blocks(self) -> list["Block"]:
        """Return the paragraphs and tables of the result, in order."""
        raise NotImplementedError

    def __str__(self) -> str:
        return "\n".join(map(str, self._blocks()))

    def __repr__(self) -> str:
        return str(self)

    def to_latex(self) -> str:
        r"""Return the result as LaTeX, with its symbols defined. It needs no package.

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
    """Rows of cells under a header. A cell is a plain string or a `Text`."""

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]

    @staticmethod
    def of(columns: Mapping[str, Iterable[str]]) -> "Table":
        """Return the table that has these columns, each under its heading."""
        return Table(tuple(columns), tuple(zip(*columns.values(), strict=True)))

    def _blocks(self) -> list["Block"]:
        return [self]

    @property
    def _widths(self) -> list[int]:
        return [max(map(len, column)) for column in zip(self.header, *self.rows, strict=True)]

    def __str__(self) -> str:
        lines, widths = (self.header, *self.rows), self._widths
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)

    def _cells(self, typeset: Callable[[str], str]) -> list[list[str]]:
        return [list(map(typeset, row)) for row in (self.header, *self.rows)]

    def _html(self) -> str:
        header, *rows = self._cells(_html)
        is_wide = sum(self._widths) + 2 * len(header) > _PHONE_WIDTH
        # Where the cells of a wide table are stacked, each shows the heading of its column.
        labels = [f"<span hidden>{name}</span>" if is_wide else "" for name in header]
        body = ""
        for row in rows:
            cells = (f"<td>{label}{cell}</td>" for label, cell in zip(labels, row, strict=True))
            body += f"<tr>{''.join(cells)}</tr>"
        head = "".join(f"<th>{name}</th>" for name in header)
        opening = '<table class="wide">' if is_wide else "<table>"
        return f"{opening}<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"

    def _latex(self) -> str:
        header, *rows = (" & ".join(row) + r" \\" for row in self._cells(_latex))
        opening = rf"\begin{{tabular}}{{l|{'r' * (len(self.header) - 1)}}}"
        return "\n".join([opening, header, r"\hline", *rows, r"\end{tabular}"])


class Finding(Text):
    """A sentence that answers a question. In HTML it has a mark and a frame.

    Attributes:
        answer: True for yes, False for no, and None if the question is open.
    """

    answer: bool | None

    def __new__(cls, answer: bool | None, sentence: str) -> "Finding":
        finding = super().__new__(cls, markup(sentence))
        finding.answer = answer
        return finding

    def __getnewargs__(self) -> tuple[object, ...]:  # type: ignore[override]
        return self.answer, Text(self.markup)

    def _repr_html_(self) -> str:
        label, mark, line, colour = _ANSWER_STYLES[self.answer]
        frame = f"border:2px {line} {colour};border-radius:6px;padding:.4em .7em;margin:.5em 0"
        return (
            f'<p style="display:flex;gap:.6em;{frame}">'
            f'<b role="img" aria-label="{label}" style="color:{colour}">{mark}</b>'
            f'<span style="min-width:0">{_html(self)}</span></p>'
        )


class Matrix(str):
    """The plain text of a matrix, which keeps its entries so that it can also be typeset.

    Attributes:
        rows: the entries. Each is a number, or the text of a formula.
        name: the symbol that stands before the matrix, if any.
    """

    rows: Any
    name: str

    def __new__(cls, text: str, rows: Any = (), name: str = "") -> "Matrix":
        matrix = super().__new__(cls, text)
        matrix.rows, matrix.name = rows, name
        return matrix

    @staticmethod
    def named(name: str, rows: list[list[Any]]) -> "Matrix":
        """Return a small matrix whose plain text is one line, such as `M = [1 1; 1 0]`."""
        entries = "; ".join(" ".join(map(str, row)) for row in rows)
        return Matrix(f"{name} = [{entries}]", rows, name)

    def _html(self) -> str:
        rows = ""
        for row in self.rows:
            cells = (f"<mtd><mtext>{_html(formula(entry))}</mtext></mtd>" for entry in row)
            rows += f"<mtr>{''.join(cells)}</mtr>"
        brackets = "border:solid;border-width:0 1px;border-radius:.4em"
        name = f"{_html(formula(self.name))} = " if self.name else ""
        return f'<p>{name}<math><mtable style="{brackets}">{rows}</mtable></math></p>'

    def _latex(self) -> str:
        from rudin.typeset.notations import tex_matrix

        rows = [[_latex(formula(entry)).strip("$") for entry in row] for row in self.rows]
        name = f"{_latex(formula(self.name)).strip('$')} = " if self.name else ""
        return rf"\[ {name}{tex_matrix(rows)} \]"


Block: TypeAlias = str | Table


def _html(sentence: str) -> str:
    from rudin.typeset.notations import html_sentence

    return html_sentence(sentence)


def _latex(sentence: str) -> str:
    from rudin.typeset.notations import tex_sentence

    return tex_sentence(sentence)


def _paragraphs(blocks: Iterable[Block]) -> list[Block]:
    """Return the blocks that are not empty. Each line of a plain string becomes a paragraph."""
    split = (block.splitlines() if type(block) is str else [block] for block in blocks)
    return [paragraph for paragraphs in split for paragraph in paragraphs if paragraph]


def _sentences(blocks: Iterable[Block]) -> Iterator[str]:
    """Yield the paragraphs among some blocks, and the cells of the tables."""
    for block in blocks:
        if isinstance(block, Table):
            yield from (cell for row in (block.header, *block.rows) for cell in row)
        elif isinstance(block, Matrix):
            yield from (formula(x) for row in block.rows for x in row if isinstance(x, str))
        else:
            yield block


def with_definitions(blocks: Iterable[Block]) -> list[Block]:
    """Return the blocks, followed by a definition of the symbols that they use and do
    not define.
    """
    from rudin.typeset.notations import definitions

    blocks = list(blocks)
    return [*blocks, *definitions(_sentences(blocks))]


def html_of(blocks: Iterable[Block]) -> str:
    """Return some blocks as HTML. Formulas become MathML, and everything else is escaped."""

    def element(block: Block) -> str:
        if isinstance(block, Table | Matrix):
            return block._html()
        return block._repr_html_() if isinstance(block, Finding) else f"<p>{_html(block)}</p>"

    return "".join(map(element, _paragraphs(blocks)))


def latex_of(blocks: Iterable[Block]) -> str:
    """Return some blocks as LaTeX, with their symbols defined."""
    return "\n\n".join(
        block._latex() if isinstance(block, Table | Matrix) else _latex(block)
        for block in _paragraphs(with_definitions(blocks))
    )
