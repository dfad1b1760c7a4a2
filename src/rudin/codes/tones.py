"""A code as the phases of a sum of tones."""

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import check_integer
from rudin.errors import InputError
from rudin.limits import require
from rudin.sequences.signals import Signal, SignalLike


def multitone(code: SignalLike, samples: int) -> Array:
    """Return one period of a real signal whose harmonic k + 1 has the amplitude `code[k]`.

    For a member of a Golay pair, the peak is at most twice the root mean square (Boyd, 1986).

    Args:
        code: one row of real or complex numbers.
        samples: how many samples the period has. The greatest has size 1.

    >>> x = rudin.multitone(rudin.golay_pair(64)[0], 4096)
    >>> round(float(abs(x).max() / x.std()), 2)
    1.97
    """
    x = Signal.of(code).values
    if x.ndim != 1:
        raise InputError("a multitone takes its phases from one row.")
    samples = check_integer(samples, f"the number of samples for {len(x)} tones", 2 * len(x) + 1)
    require(32 * samples, "bytes of memory", "this multitone", "Use fewer samples")
    period = np.fft.irfft(np.concatenate([[0.0], x]), samples)
    return np.asarray(period / np.abs(period).max())
