"""How `--help` is laid out: commands under the question they answer, and flags with no type."""

from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

QUESTIONS = {
    "Where do I start?": ("analyze", "list", "terms", "plot"),
    "How often does a pattern occur?": ("correlate", "factors", "representation"),
    "How random is it by the standard measures?": ("measures", "total"),
    "What holds at every shift?": ("decide", "verify", "spectrum"),
    "How good is it as a signal?": ("autocorrelation", "sidelobes", "sums", "signal", "codes"),
    "How do I find, make or move a sequence?": ("identify", "derive", "weave", "equal", "export"),
    "Which matrices and weights exist?": ("matrix", "census"),
    "What does the paper say?": ("paper", "bound", "fibre"),
}


def _without_types(parameters: list[Any]) -> list[Any]:
    """A flag takes no value, yet Typer would print `<bool>` where the value's name goes."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class Command(TyperCommand):
    """A command whose flags show no type."""

    def get_params(self, ctx: Any) -> list[Any]:
        return _without_types(super().get_params(ctx))


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_types(super().get_params(ctx))


def application(text: str) -> typer.Typer:
    """A group of commands, which prints its help when none is named."""
    return typer.Typer(cls=_Group, help=text, no_args_is_help=True, pretty_exceptions_enable=False)
