"""The one place where files are read and decoded, and where they are written atomically."""

import codecs
import os
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TypeAlias

from rudin.errors import FileError, InputError
from rudin.limits import limit, require

PathLike: TypeAlias = str | os.PathLike[str]
Notify: TypeAlias = Callable[[str], object]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = {
    **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-"),
    **dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\u201c\u201d", '"'),
    **dict.fromkeys("\u2192\u21a6", "->"),
    **dict.fromkeys("\ufeff\u200b\x1a", ""),
    **{chr(0xFEE0 + code): chr(code) for code in range(33, 127)},  # full-width forms
}


def read_bytes(path: PathLike) -> bytes:
    """A file's content, if it is within the limit."""
    try:
        with open(path, "rb") as file:
            require(
                os.fstat(file.fileno()).st_size, "bytes of input", str(path), "Use a smaller file"
            )
            content = file.read(limit("bytes of input") + 1)
    except OSError as error:
        raise FileError(f"cannot read {path}: {error.strerror}. Check the path.") from None
    require(len(content), "bytes of input", str(path), "Use a smaller file")
    return content


def decode(content: bytes) -> str:
    """Text from bytes, with one kind of line end, space, minus sign and arrow."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 0 in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        # Only titles and comments hold anything but ASCII, so the code page does not matter.
        text = content.decode("cp1252", errors="replace")
    if "\0" in text or content.startswith(b"PK\3\4"):
        raise InputError("this is not a text file. Save it as plain text, CSV, JSON or .npy.")
    text = re.sub("(?m)^```.*", "", re.sub("\r?\r\n|\r", "\n", text))  # a Markdown fence
    return text.translate({ord(c): to for c, to in _PLAIN.items()})


@contextmanager
def atomic(path: PathLike, size: int = 0) -> Iterator[BinaryIO]:
    """Write a file that appears whole or not at all. `size` is a lower bound on its bytes."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{os.urandom(6).hex()}.part"
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as device:  # a pipe or device cannot be replaced
                yield device
            return
        if size > shutil.disk_usage(target.parent).free:
            raise FileError(
                f"cannot write {path}: it needs {size} bytes, more than the disk has free."
            )
        try:
            with open(draft, "xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except (FileError, BrokenPipeError):
        raise
    except OSError as error:
        raise FileError(f"cannot write {path}: {error.strerror}. Choose another place.") from None


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 text atomically."""
    with atomic(path) as file:
        file.write(text.encode(errors="replace"))
