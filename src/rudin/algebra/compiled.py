"""Just-in-time compilation with Numba, which is imported only when a kernel is needed.

Kernels copy arrays entry by entry, because assigning an array to a slice takes seconds to compile.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from rudin.errors import optional

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile a function on its first call, without the global interpreter lock, and cache the
    code.
    """
    numba = optional("numba", "search")
    # Numba names the cache after the function, and would notice a change only in its own file.
    function.__qualname__ += f"_{_source_digest()}"
    try:
        return cast(_Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # no folder for the cache can be written to
        return cast(_Function, numba.njit(nogil=True)(function))


def subroutine(function: _Function) -> _Function:
    """Mark a function that only compiled code calls. It is compiled and cached with its caller."""
    return cast(_Function, optional("numba.extending", "search").register_jitable(function))


@cache
def _source_digest() -> str:
    """Return a hash of the whole package, since compiled code inlines constants from any module."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
