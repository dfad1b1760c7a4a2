"""A figure with a caption. This module imports Matplotlib, and so is imported only to draw."""

import io
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager

from matplotlib.figure import Figure
from matplotlib.text import Text

_CHARACTERS_AN_INCH = 14.5  # in the type of a caption
_LINE = 0.17  # inches
_SMALL = 4.4  # inches: at this width the lettering can be read on a phone


class Picture(Figure):
    """A figure that a notebook shows by itself, though pyplot never made it."""

    heading = ""
    caption = ""
    _words: tuple[Text, ...] = ()
    _room = 0.0

    @property
    def capitalised(self) -> str:
        """The heading as the start of a sentence."""
        return self.heading[:1].upper() + self.heading[1:]

    def explain(self, heading: str, caption: str, name: str = "") -> None:
        """Add the heading, with the sequence's name, and the caption."""
        self.heading, self.caption = heading, caption
        width, height = self.get_size_inches()
        title = f"{name}: {heading}" if name else self.capitalised
        lines = textwrap.wrap(caption, int(width * _CHARACTERS_AN_INCH))
        self._words = (
            self.suptitle(title, parse_math=False),
            self.supxlabel("\n".join(lines), x=0.015, ha="left", size=9, parse_math=False),
        )
        self._room = _LINE * len(lines)
        if self.get_layout_engine():
            self.set_size_inches(width, height + self._room)
        else:  # the axes are placed by the pixel from the bottom, and leave room at the top
            for text, drop in zip(self._words, (0.08, 0.34), strict=True):
                text.set(x=0.5, y=1 - drop / height, ha="center", va="top")

    @contextmanager
    def without_words(self) -> Iterator[None]:
        """Within a `with` block, the heading and the caption are gone, and take no room."""
        size = self.get_size_inches()
        for text in self._words:
            text.set(visible=False, in_layout=False)
        if self.get_layout_engine():
            self.set_size_inches(size[0], size[1] - self._room)
        try:
            yield
        finally:
            self.set_size_inches(*size)
            for text in self._words:
                text.set(visible=True, in_layout=True)

    def bare_png(self) -> bytes:
        """Return a small PNG at twice the resolution, without the caption, for the HTML page."""
        with self.without_words():
            if self.get_layout_engine():
                self.set_size_inches(_SMALL, 0.8 * self.get_size_inches()[1])
                return self._png(dpi=2 * self.dpi)
            return self._png(dpi=2 * self.dpi, bbox_inches="tight")

    def _png(self, **options: float | str) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png", **options)  # type: ignore[arg-type]
        return image.getvalue()

    def _repr_png_(self) -> bytes:
        return self._png()
