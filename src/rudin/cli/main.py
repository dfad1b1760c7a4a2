"""The `rudin` command: its list of subcommands, and its exit statuses."""

import io
import os
import signal
import sys
import warnings
from functools import cache
from importlib import import_module
from typing import Annotated

import typer

import rudin
from rudin.cli.parsing import application
from rudin.cli.printing import note
from rudin.cli.registering import command
from rudin.errors import listener

# The help lists each command under the question that it answers.
QUESTIONS = {
    "Where do I start?": ("analyze", "list", "terms", "plot"),
    "How often does a pattern occur?": ("correlate", "factors", "representation"),
    "How random is it by the standard measures?": ("measures", "total"),
    "What holds for all N?": ("law",),
    "What holds at every shift?": ("decide", "verify", "spectrum"),
    "How good is it as a signal?": ("autocorrelation", "sidelobes", "sums", "codes"),
    "How do I find, make or move a sequence?": ("identify", "derive", "weave", "equal", "export"),
    "Which matrices and weights exist?": ("matrix", "census"),
    "What do Marcovici, Stoll and Tahay prove?": ("paper", "bound", "fibre"),
}
UNLISTED = ("signal",)  # `sidelobes` and `codes` have taken its place, and it keeps working
_NOISY_READERS = r"scipy\.io|openpyxl|rudin\.formats"  # they warn of parts that hold no numbers
_HELP = (
    "Build low-correlation digit sequences and see exactly how random they look.\n\n"
    "Example: rudin analyze rudin-shapiro"
)


def _version(asked: bool) -> None:
    if asked:
        print(f"rudin {rudin.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Declare the options that come before a command."""


def commands(wanted: str = "") -> typer.Typer:
    """Return the application. If `wanted` names a command, only that command is imported."""
    panels = {name: question for question, names in QUESTIONS.items() for name in names}
    all_names = [*panels, *UNLISTED]
    app = application(_HELP, add_completion=wanted not in all_names)
    app.callback()(_root)
    for name in [wanted] if wanted in all_names else all_names:
        module = import_module(f"rudin.cli.{name}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name, rich_help_panel=panels[name])
        else:
            command(app, panels.get(name), name)(module.run)
    return app


def main() -> None:
    """Run a command. Bad input exits with 2 and a message, never with a traceback."""
    # Turn these signals into exceptions, so that no temporary file is left behind.
    for kill in (
        getattr(signal, name, signal.SIGTERM) for name in ("SIGTERM", "SIGHUP", "SIGQUIT")
    ):
        if signal.getsignal(kill) != signal.SIG_IGN:  # as under nohup
            signal.signal(kill, lambda number, _: sys.exit(128 + number))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    warnings.filterwarnings("ignore", module=_NOISY_READERS)
    listening = listener.set(cache(note))  # each note once
    try:
        try:
            commands(*sys.argv[1:2])(prog_name="rudin")
        finally:
            listener.reset(listening)
            sys.stdout.flush()
    except rudin.RudinError as error:
        note(f"error: {error}")
        sys.exit(2)
    except MemoryError:
        note("error: the machine ran out of memory. Ask for less.")
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        # Python flushes standard output again as it ends; let that succeed.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            sys.exit(1)
        note(f"error: cannot write the output: {error.strerror}. Send it elsewhere.")
        sys.exit(2)
