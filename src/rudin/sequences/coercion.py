"""Converting any argument that stands for a sequence to a `Sequence`."""

import os

import numpy as np

from rudin import hooks
from rudin.errors import InputError
from rudin.sequences.base import Sequence
from rudin.sequences.term_list import TermList


def to_sequence(u: object) -> Sequence:
    """Return the sequence that an argument stands for. A text is loaded, and a list holds terms."""
    if isinstance(u, Sequence):
        return u
    if isinstance(u, str | os.PathLike):
        return to_sequence(hooks.public("load")(u))
    if hasattr(u, "_as_sequence"):
        return to_sequence(u._as_sequence())
    axes = np.ndim(u[:1]) if isinstance(u, list | tuple) else getattr(u, "ndim", 0)
    if axes == 1:
        return TermList(u)
    raise InputError(
        "this needs a sequence, its name, like 'thue-morse', or a list of its terms. "
        "For a table of weights, use BlockAdditive."
    )
