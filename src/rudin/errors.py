"""The exceptions that the library raises on purpose, and the notes and warnings that it gives."""

from collections.abc import Callable, Iterable
from contextvars import ContextVar
from importlib import import_module
from typing import Any, TypeAlias

Notify: TypeAlias = Callable[[str], object]
listener: ContextVar[Notify | None] = ContextVar("listener", default=None)  # instead of the logger
_PACKAGES = {"distributed": "dask[distributed]", "PIL": "pillow"}


class RudinError(Exception):
    """The base of every error that rudin raises on purpose. Its message names the cause.

    >>> try:
    ...     rudin.Group("Q8")
    ... except rudin.RudinError as error:
    ...     print(error)
    'Q8' is not a group. Write it like Z2, Z6, Z2xZ4 or Z3^2.
    """


class InputError(RudinError, ValueError):
    """The input is malformed, or the question has no meaning for it. This is also a `ValueError`.

    >>> rudin.load("queffelec:4")
    Traceback (most recent call last):
    rudin.errors.InputError: queffelec:P needs a prime, and 4 is not one. Try field:Q:K.
    """


class LimitError(RudinError):
    """The request is past a stated limit. Inside `raised_limits` it may be answered.

    >>> try:
    ...     rudin.load("thue-morse")[: 10**15]
    ... except rudin.LimitError as error:
    ...     print(error)
    holding these terms needs 1.0e15 or more bytes of memory; the limit is 4.3e9. Stream the terms
    to a file (-o terms.npy), or raise the limits with --limit-factor (in Python,
    rudin.raised_limits).
    """


class FileError(RudinError, OSError):
    """A file could not be read or written. A file that was to be replaced is left as it was.

    >>> rudin.export("thue-morse", "json", "no/such/folder.json")
    Traceback (most recent call last):
    rudin.errors.FileError: cannot write no/such/folder.json: No such file or directory. Choose
    another place.
    """


class MissingExtraError(RudinError, ImportError):
    """The feature needs an optional library that is not installed. The message says which.

    This is also an `ImportError`, so a program can do without:

    >>> try:
    ...     figure = rudin.plot_terms("thue-morse")
    ... except rudin.MissingExtraError:
    ...     figure = None
    >>> issubclass(rudin.MissingExtraError, ImportError)
    True
    """


class InputWarning(str):
    """A message that says that some input was not interpreted, or could be read in several ways.

    It reaches a listener as a note does, and begins with "warning: ".
    """

    _PREFIX = "warning: "

    def __new__(cls, text: str) -> "InputWarning":
        return super().__new__(cls, cls._PREFIX + text)

    def __getnewargs__(self) -> tuple[str]:
        return (self.text,)

    @property
    def text(self) -> str:
        """The message without its prefix."""
        return self.removeprefix(self._PREFIX)

    def refusal(self) -> InputError:
        """Return the error that takes the place of this warning when reading is strict."""
        return InputError(f"strict reading refuses this input: {self.text}")


def log_note(text: str) -> None:
    """Report a note when the caller gave no `notify`. By default it goes to standard error."""
    import logging

    (listener.get() or logging.getLogger("rudin").warning)(text)


def quoted(value: object) -> str:
    """Return a user's value as it should appear in a message: escaped, and shortened if long."""
    if isinstance(value, int) and value.bit_length() > 128:
        return f"an integer of {value.bit_length()} bits"
    if isinstance(value, list | tuple | dict):
        return f"a {type(value).__name__} of {len(value)}"
    shown = repr(value)
    return shown if len(shown) <= 60 else shown[:57] + "..."


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Return a sentence that suggests the choice closest to a mistyped word, or an empty string."""
    from difflib import get_close_matches

    matches = get_close_matches(word[:100].lower(), list(choices), n=1)
    return f" Did you mean '{matches[0]}'?" if matches else ""


def optional(module: str, extra: str = "") -> Any:
    """Import an optional dependency, or raise an error that says how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        name = module.partition(".")[0]
        about_extra = f' It is part of the extra "{extra}"; '
        about_extra += f'in a checkout, pip install ".[{extra}]" brings all of that.'
        raise MissingExtraError(
            f"this needs {name}, which is not installed. Where rudin is installed, run: "
            f'pip install "{_PACKAGES.get(name, name)}".{about_extra if extra else ""}'
        ) from error
