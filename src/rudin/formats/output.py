"""Writing files atomically, and refusing a name whose suffix promises another format."""

import gzip
import os
import re
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

from rudin.errors import FileError, InputError, quoted
from rudin.formats.files import PathLike

# Suffixes that promise a format. Any other, like .txt or none, may hold any text.
_KNOWN = (
    *(".json", ".jsonl", ".csv", ".tsv", ".tex", ".dot", ".html", ".htm", ".xml", ".yaml", ".yml"),
    *(".npy", ".npz", ".mat", ".xlsx", ".xls", ".ods", ".h5", ".hdf5", ".parquet", ".pkl", ".rds"),
    *(".png", ".svg", ".pdf", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp", ".eps"),
    *(".wav", ".flac", ".mp3", ".ogg", ".zip", ".tar", ".bz2", ".xz", ".zst", ".docx", ".db"),
)


def suffix_of(path: PathLike) -> str:
    """Return the suffix that names the format, in lower case and ignoring a final `.gz`."""
    return Path(Path(path).name.lower().removesuffix(".gz")).suffix


def require_suffix(path: PathLike, what: str, *suffixes: str) -> None:
    """Refuse a name that promises another format than those of `suffixes`."""
    suffix = suffix_of(path)
    if suffix in _KNOWN and suffix not in suffixes:
        raise InputError(
            f"{quoted(Path(path).name)} would not be the {suffix} file that its name says: "
            f"{what} cannot be written in that format. End the name in {', '.join(suffixes)}."
        )


def descriptor_of(path: PathLike) -> int | None:
    """Return the file descriptor that a path such as /dev/stdout refers to, or None."""
    name = os.path.abspath(path)
    for _ in range(40):
        folder = os.path.realpath(os.path.dirname(name))
        if re.fullmatch(rf"/dev/fd|/proc/{os.getpid()}(/task/\d+)?/fd", folder):
            number = os.path.basename(name)
            return int(number) if re.fullmatch("[0-9]{1,9}", number) else None
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


@contextmanager
def atomic(path: PathLike, size: int = 0) -> Iterator[IO[bytes]]:
    """Write a file that appears whole or not at all. `size` is a lower bound on its bytes.

    The stream may be a pipe, so write it from start to end without seeking.
    """
    packed = os.fspath(path).lower().endswith(".gz")
    try:
        with _destination(path, 0 if packed else size) as file:
            if not packed:
                yield file
                return
            with gzip.GzipFile("", "wb", 6, file, mtime=0) as packer:
                yield cast(IO[bytes], packer)
    except (FileError, BrokenPipeError):
        raise
    except OSError as error:
        raise FileError(f"cannot write {path}: {error.strerror}. Choose another place.") from None


@contextmanager
def _destination(path: PathLike, size: int) -> Iterator[IO[bytes]]:
    """Open a temporary file that replaces `path` on success.

    A pipe or device is written directly.
    """
    # An open file, a pipe or a device cannot be replaced. To open the first anew would erase it.
    descriptor = descriptor_of(path)
    if descriptor is not None or (os.path.exists(path) and not os.path.isfile(path)):
        with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
            yield stream
        return
    target = Path(os.path.realpath(path))
    if size > shutil.disk_usage(target.parent).free:
        raise FileError(f"cannot write {path}: it needs {size} bytes, more than the disk has free.")
    draft = target.parent / f".{os.urandom(6).hex()}.part"
    mode = stat.S_IMODE(target.stat().st_mode) if target.exists() else None

    def create(name: str, flags: int) -> int:
        return os.open(name, flags, 0o666 if mode is None else mode)

    try:
        with open(draft, "xb", opener=create) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            draft.chmod(mode)  # the umask may have taken some of it away
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: PathLike, text: str, what: str, *suffixes: str) -> None:
    """Write UTF-8 text atomically, if the name allows one of `suffixes`."""
    require_suffix(path, what, *suffixes)
    with atomic(path) as file:
        file.write(text.encode(errors="replace"))
