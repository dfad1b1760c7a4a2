"""Real and complex signals from files, and to sound files."""

import io
import re
from contextlib import suppress
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import integer
from rudin.codes.merit import checked_signal
from rudin.errors import InputError, Notify, optional, quoted
from rudin.formats import binary
from rudin.formats.files import PathLike, decode, read_bytes
from rudin.formats.output import atomic, require_suffix
from rudin.limits import require


def read_signal(path: PathLike, notify: Notify, row: tuple[int, ...] = ()) -> Array:
    """The one array of a .npy, .npz or .mat file, or rows of numbers. `row` indexes it, from 0.

    Axes of length 1 are left out, since MATLAB and text have no plain vectors.
    """
    content = read_bytes(path)
    if content.startswith(b"\x93NUMPY"):
        values = binary.read_npy(content)
    elif content.startswith((b"PK\x03\x04", b"MATLAB")):
        if zipped := content.startswith(b"PK"):
            binary.zip_members(content)
        arrays = (binary.read_npz if zipped else binary.read_mat)(content, notify)
        if len(arrays) != 1:
            raise InputError(f"this file holds {len(arrays)} arrays. Save the signal alone.")
        values = arrays[0].values
    else:
        values = _rows(decode(content))
    values = np.atleast_1d(values.squeeze())
    within = all(0 <= i < side for i, side in zip(row, values.shape, strict=False))
    if len(row) >= values.ndim or not within:
        raise InputError(f"an array of shape {values.shape} has no such row. Rows count from 0.")
    return np.asarray(values[row], complex if values.dtype.kind == "c" else float)


def _rows(text: str) -> Array:
    """Numbers like -1, 0.5 or 1+2j (or 1+2i), parted by semicolons, commas or spaces."""
    require(len(text) // 16, "tokens", "this text", "Save the signal as .npy")
    rows: list[list[complex]] = []
    commas_may_be_decimal = True
    for place, line in enumerate(text.split("\n"), 1):
        if not line.strip(" \t,;") or re.match(r"\s*#(\s|$)", line):
            continue
        separator = ";" if ";" in line else "," if "," in line else None
        row = [_number(word, place) for word in line.split(separator)]
        commas_may_be_decimal &= bool(re.fullmatch(r"\s*[-+]?\d+,\d+\s*", line))
        if rows and len(row) != len(rows[0]):
            raise InputError(f"line {place} has {len(row)} numbers, and the first {len(rows[0])}.")
        rows.append(row)
    if rows and commas_may_be_decimal:
        raise InputError(
            "each line is two integers, or one number with a decimal comma. Write a space after "
            "the comma for the first, or a point for the second."
        )
    values = np.array(rows, complex)
    return values if values.imag.any() else values.real


def _number(word: str, line: int) -> complex:
    plain = re.sub(r"i(?=\)?$)", "j", word.strip().strip('"'))
    # NumPy puts brackets round a complex number, but a spreadsheet round a negative one.
    if "_" not in plain and ("(" not in plain or "j" in plain):
        with suppress(ValueError):
            return complex(plain)
    raise InputError(
        f"line {line}: {quoted(word)} is no number. A signal is a .npy, .npz or .mat file, or "
        "rows of numbers like -1, 0.5 or 1+2j."
    )


def write_wave(path: PathLike, signal: Any, rate: int) -> None:
    """Write a signal as a .wav file of 32-bit floats, at `rate` samples a second.

    A complex signal gives two channels, the real part and the imaginary. No sample may exceed 1. It
    needs the `files` extra.

    >>> rudin.write_wave("code.wav", rudin.golay_pair(4)[0], 48000)
    >>> from scipy.io import wavfile
    >>> wavfile.read("code.wav")
    (48000, array([ 1.,  1.,  1., -1.], dtype=float32))
    """
    require_suffix(path, "a sound", ".wav")
    x = checked_signal(signal, 1)
    if x.ndim != 1:
        raise InputError(f"a sound is one row, and this has shape {x.shape}. Pick one (--row).")
    if not 0 < integer(rate, "the rate", 1) < 2**29:
        raise InputError("a .wav file cannot hold so high a rate.")
    channels = np.column_stack([x.real, x.imag]) if x.dtype.kind == "c" else x
    samples = channels.astype(np.float32)
    if np.abs(samples).max() > 1:
        raise InputError("samples above 1 would be clipped. Divide by the greatest first.")
    content = io.BytesIO()
    optional("scipy.io.wavfile", "files").write(content, rate, samples)
    with atomic(path) as file:
        file.write(content.getvalue())
