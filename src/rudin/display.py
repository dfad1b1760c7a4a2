"""Tables and paragraphs that show as aligned text in a terminal and as HTML in a notebook."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

# The three answers differ in mark and in line, so that colour is not needed to tell them apart.
_LOOKS = {
    True: ("yes", "&#10004;", "solid", "#00794f"),
    False: ("no", "&#10008;", "dashed", "#c24400"),
    None: ("open", "?", "dotted", "#6b6b6b"),
}


def escape(text: str) -> str:
    """The text as HTML. The module for that is slow to import, and a command rarely needs it."""
    import html

    return html.escape(text)


@dataclass(frozen=True)
class Table:
    """Rows of text under a header."""

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]

    @staticmethod
    def of(columns: Mapping[str, Iterable[str]]) -> "Table":
        """The table with these columns, each under its heading. @private"""
        return Table(tuple(columns), tuple(zip(*columns.values(), strict=True)))

    def __str__(self) -> str:
        lines = (self.header, *self.rows)
        widths = [max(len(line[i]) for line in lines) for i in range(len(self.header))]
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)

    __repr__ = __str__

    def _repr_html_(self) -> str:
        def row(cells: tuple[str, ...], tag: str) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        body = "".join(row(cells, "td") for cells in self.rows)
        return f"<table><thead>{row(self.header, 'th')}</thead><tbody>{body}</tbody></table>"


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
            f"<span>{escape(self)}</span></p>"
        )


class Shown:
    """A result that presents itself as paragraphs and tables."""

    def _blocks(self) -> list[str | Table]:
        raise NotImplementedError

    def __str__(self) -> str:
        return "\n".join(map(str, self._blocks()))

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return html_of(self._blocks())


def html_of(blocks: Iterable[str | Table]) -> str:
    """Paragraphs and tables as HTML, with all text escaped."""
    return "".join(
        block._repr_html_() if isinstance(block, Table | Finding) else f"<p>{escape(block)}</p>"
        for block in blocks
        if block
    )


def printable(text: str) -> str:
    """The text with a mark for each control character or undecodable byte, as a name may have.

    >>> printable("a\\x1bb\\udce9")
    'a?b?'
    """
    return "".join(c if c.isprintable() else "?" for c in text)
