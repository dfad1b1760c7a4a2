"""Compilation with Numba. Only modules of kernels import this, and only when they are needed."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from rudin.errors import optional

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile on first use, cache the code on disk, and let threads run it side by side."""
    return cast(_Function, optional("numba", "search").njit(cache=True, nogil=True)(function))
