"""Sound files. A complex signal has two channels, its real part and its imaginary part."""

import io

import numpy as np

from rudin.algebra.integers import check_integer
from rudin.errors import InputError, optional
from rudin.formats.binary import reading
from rudin.formats.documents import Numbers
from rudin.formats.files import PathLike
from rudin.formats.output import atomic, require_suffix
from rudin.sequences.signals import Signal, SignalLike


def is_wave(content: bytes) -> bool:
    """Return whether these are the bytes of a .wav file."""
    return content[:4] in (b"RIFF", b"RIFX", b"RF64") and content[8:12] == b"WAVE"


def read_wave(content: bytes) -> Numbers:
    """Return the samples, with integers scaled so that full scale is 1."""
    size = content[20:28] if content.startswith(b"RF64") else content[4:8]
    if int.from_bytes(size, "big" if content.startswith(b"RIFX") else "little") + 8 > len(content):
        raise InputError("the .wav file is shorter than its header says. Save it again.")
    wavfile = optional("scipy.io.wavfile", "files")
    with reading(".wav"):
        _, stored = wavfile.read(io.BytesIO(content))
    samples = stored.astype(float)
    if stored.dtype.kind in "iu":
        full_scale = 2 ** (8 * stored.itemsize - 1)
        samples = samples / full_scale - (stored.dtype.kind == "u")  # unsigned silence is halfway
    if samples.shape[1:] == (2,):
        return Numbers("the sound", samples @ [1, 1j], as_written=samples, form="sound")
    return Numbers("the sound", samples, form="sound")


def write_wave(path: PathLike, signal: SignalLike, rate: int) -> None:
    """Write a signal as a .wav file of 32-bit floats. It needs the `files` extra.

    Args:
        path: the file.
        signal: one row, in which no sample exceeds 1. A complex one gives two channels, the real
            part and the imaginary.
        rate: samples a second.

    >>> rudin.write_wave("code.wav", rudin.golay_pair(4)[0], 48000)
    >>> from scipy.io import wavfile
    >>> wavfile.read("code.wav")
    (48000, array([ 1.,  1.,  1., -1.], dtype=float32))
    """
    require_suffix(path, "a sound", ".wav")
    x = Signal.of(signal).values
    if x.ndim != 1:
        raise InputError(f"a sound is one row, and this has shape {x.shape}. Pick one (--row).")
    if not 0 < check_integer(rate, "the rate", 1) < 2**29:
        raise InputError("a .wav file cannot hold so high a rate.")
    channels = np.column_stack([x.real, x.imag]) if x.dtype.kind == "c" else x
    samples = channels.astype(np.float32)
    if np.abs(samples).max() > 1:
        raise InputError("samples above 1 would be clipped. Divide by the greatest first.")
    content = io.BytesIO()
    optional("scipy.io.wavfile", "files").write(content, rate, samples)
    with atomic(path) as file:
        file.write(content.getvalue())
