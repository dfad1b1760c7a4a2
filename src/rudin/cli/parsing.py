"""The ways in which rudin's commands differ from Typer's: help, errors, an alias, and start-up."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from types import NoneType
from typing import Any, get_args

import typer
from typer.core import TyperCommand, TyperGroup

from rudin.algebra.integer_text import parse_integer
from rudin.errors import InputError, quoted

# A word that begins with a minus and is data, like "-1 1 1", "-+-+" or "-T[n]", and no option.
_DATA = re.compile(r"-(?:[0-9.(]|[-+ ]*\+|--+$|[ij]\W|\w*[\[(,]|[- ]* )|-[A-Z]\w*\b")


def _adapted(parameters: list[Any], declared: dict[str, Any]) -> list[Any]:
    """Return Typer's parameters, changed to show no type for a flag and to convert values quickly.

    `declared` holds the annotations of the parameters that rudin declared.
    """
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""  # else Typer would print `<bool>` where a value's name goes
        if "process_value" not in vars(parameter):
            # Typer's own options, like --help, do nothing while they are None.
            annotation = (
                get_args(declared[parameter.name])[0] if parameter.name in declared else NoneType
            )
            kinds = get_args(annotation) or (annotation,)
            parameter.process_value = partial(_plain_value, parameter.process_value, kinds)
    return parameters


def _plain_value(
    by_typer: Callable[[Any, Any], Any], kinds: tuple[Any, ...], context: Any, value: Any
) -> Any:
    """Return the value of an option, using Typer's conversion only where that is needed.

    Recent releases of Typer import Pydantic for that, which would double the time of a command.
    """
    if list[str] in kinds and isinstance(value, list | tuple | None):
        return tuple(value or ())
    if type(value) in kinds:
        return value
    if int in kinds and isinstance(value, str):
        with suppress(InputError):  # Typer's error names the option
            return parse_integer(value)
    return by_typer(context, value)


class Command(TyperCommand):
    """A command that accepts --count for --length, and data that begins with a minus sign."""

    def make_context(self, info_name: Any, args: Any, parent: Any = None, **extra: Any) -> Any:
        extra["token_normalize_func"] = lambda word: {"count": "length"}.get(word, word)
        return super().make_context(info_name, args, parent, **extra)

    def parse_args(self, ctx: Any, args: Any) -> Any:
        """Parse the arguments. If they are wrong, raise an error that suggests what was meant."""
        if (error := self._fault(ctx, args)) is None:
            return ctx.args
        from rudin.cli.suggestions import Misused, for_misuse

        names = [name for x in self.params for name in x.opts if name.startswith("-")]  # not --help
        command = Misused(ctx.command_path, self.help or "", names, partial(self._fault, ctx))
        advice = for_misuse(command, list(args), error)
        raise InputError(f"{error.format_message().rstrip('.')}. {advice}")

    def _fault(self, ctx: Any, args: list[str]) -> Any:
        """Parse the arguments, and return Typer's error if there is one.

        Data such as `-1 1 1` is given a leading space, so that Typer does not take it for an
        option.
        """
        options = [x for x in self.get_params(ctx) if not getattr(x, "is_flag", True)]
        options_with_values = {"--count", *(name for option in options for name in option.opts)}
        words = zip(["", *args], args, strict=False)
        spaced = [
            f" {word}" if _DATA.match(word) and previous not in options_with_values else word
            for previous, word in words
        ]
        try:
            super().parse_args(ctx, spaced)
        except Exception as error:
            if not hasattr(error, "format_message"):  # Typer's errors have no public base
                raise
            return error
        return None

    def get_params(self, ctx: Any) -> list[Any]:
        return _adapted(super().get_params(ctx), self.callback.__annotations__)


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _adapted(super().get_params(ctx), {})

    def resolve_command(self, ctx: Any, args: Any) -> Any:
        if args[0] not in self.commands and not ctx.resilient_parsing:
            from rudin.cli.suggestions import for_unknown_command

            if advice := for_unknown_command(ctx.command_path, args[0], args[1:]):
                raise InputError(f"{ctx.command_path} has no command {quoted(args[0])}. {advice}")
        return super().resolve_command(ctx, args)


def application(text: str, add_completion: bool = True) -> typer.Typer:
    """Return a group of commands, which prints its help when no command is named."""
    return typer.Typer(
        cls=_Group,
        help=text,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        add_completion=add_completion,
    )
