"""The one place where input is opened and decoded."""

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TypeAlias

from rudin.errors import FileError, InputError
from rudin.limits import limit, require

PathLike: TypeAlias = str | os.PathLike[str]

STANDARD_INPUT = "-"
# What a user may say that the numbers of an input are.
ENTRIES = ("elements", "signs", "roots", "tuples", "terms", "digits", "weights", "matrices", "hex")
_GZIP = b"\x1f\x8b"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = {
    **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\u2500", "-"),
    **dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\u201c\u201d", '"'),
    **dict.fromkeys("\u2018\u2019\u2032", "'"),
    **dict.fromkeys("\u2192\u21a6\u27f6\u27fc", "->"),
    **dict.fromkeys("\ufeff\u200b\x1a", ""),
    **dict.fromkeys("\x85\u2028\u2029", "\n"),
    **dict.fromkeys("\u23a1\u23a2\u23a3", "["),  # the pieces of tall brackets
    **dict.fromkeys("\u23a4\u23a5\u23a6", "]"),
    **{"\u2026": "...", "\u22ef": "...", "\u22ee": "...", "\u2502": "|", "\u253c": "+"},
    **{"\u2148": "I", "\u22c5": "*"},  # as SymPy prints them
    **{chr(0xFEE0 + code): chr(code) for code in range(33, 127)},  # full-width forms
}


@contextmanager
def _opened(path: PathLike) -> Iterator[IO[bytes]]:
    """Open a file or standard input as a stream, which is decompressed if it is gzip."""
    try:
        piped = isinstance(path, str) and path == STANDARD_INPUT
        with io.BytesIO(_standard_input()) if piped else open(path, "rb") as file:
            stream = file if isinstance(file, io.BufferedReader) else io.BufferedReader(file)
            yield gzip.GzipFile(fileobj=stream) if stream.peek(2)[:2] == _GZIP else stream  # type: ignore[misc]
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{path} is a damaged gzip file: {error}. Fetch it again.") from None
    except OSError as error:
        raise FileError(f"cannot read {path}: {error.strerror}. Check the path.") from None


def _standard_input() -> bytes:
    if sys.stdin is None:
        raise InputError("'-' means standard input, which is closed. Pipe the data in.")
    most = limit("bytes of input") + 1
    if hasattr(sys.stdin, "buffer"):
        return sys.stdin.buffer.read(most)
    return sys.stdin.read(most).encode(errors="replace")


def read_bytes(path: PathLike) -> bytes:
    """Return the content of a file, if it is within the limit. The path `-` is standard input."""
    hint = "Use a smaller file (--index picks from JSON Lines of any size)"
    if os.path.isfile(path) and path != STANDARD_INPUT:
        require(os.path.getsize(path), "bytes of input", str(path), hint)
    content = io.BytesIO()
    with _opened(path) as file:
        while piece := file.read(2**24):
            require(content.tell() + len(piece), "bytes of input", str(path), hint)
            content.write(piece)
    return content.getvalue()


def json_line(path: PathLike, number: int) -> tuple[int, bytes] | None:
    """Return the line number and the text of one object in a JSON Lines file, counting from 1.

    The later lines are not read. The result is None if the whole file must be parsed to find it.
    """
    with _opened(path) as file:
        line_number, longest = 0, limit("bytes of input")
        while line := file.readline(longest):
            line_number, body = line_number + 1, line.strip()
            if body and not (body.startswith(b'{"format": ') and body.endswith(b"}")):
                return None
            if body.count(b"{") > 1:
                return None
            number -= bool(body)
            if body and not number:
                return line_number, body
    return None


def decode(content: bytes) -> str:
    """Decode bytes as text, and normalise its line ends, spaces, minus signs, quotes and arrows."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 0 in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        # Only titles and comments hold anything but ASCII, so the code page does not matter.
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("this is not a text file. Save it as plain text, CSV, JSON or .npy.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.isascii() and "\x1a" not in text:
        return text
    return re.sub("[" + "".join(_PLAIN) + "]", lambda match: _PLAIN[match[0]], text)


def names_b_file(path: PathLike) -> bool:
    """Return whether a name is that of an OEIS b-file: like `b123456.txt`, or ending in `.b`."""
    return bool(re.fullmatch(r"(b[0-9]{6}\.txt|.+\.b)(\.gz)?", Path(path).name.lower()))
