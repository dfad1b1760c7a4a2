"""The `rudin` command: its subcommands, and how it ends."""

import io
import os
import signal
import sys
from importlib import import_module
from typing import Annotated

import typer

import rudin
from rudin.cli.common import command, note
from rudin.cli.help import QUESTIONS, application

app = application(
    "Build low-correlation digit sequences and see exactly how random they look.\n\n"
    "Example: rudin analyze rudin-shapiro"
)


def _version(asked: bool) -> None:
    if asked:
        print(f"rudin {rudin.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Holds the options that come before a command."""


for _question, _names in QUESTIONS.items():
    for _name in _names:
        _module = import_module(f"rudin.cli.{_name}")
        if hasattr(_module, "app"):
            app.add_typer(_module.app, name=_name, rich_help_panel=_question)
        else:
            command(app, _question, _name)(_module.run)


def main() -> None:
    """Run a command. Bad input exits with 2 and a message, never with a traceback."""
    # Unwind on a polite kill too, so that no draft of a file stays behind.
    for kill in (
        getattr(signal, name, signal.SIGTERM) for name in ("SIGTERM", "SIGHUP", "SIGQUIT")
    ):
        if signal.getsignal(kill) != signal.SIG_IGN:  # as under nohup
            signal.signal(kill, lambda number, _: sys.exit(128 + number))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        try:
            app(prog_name="rudin")
        finally:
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
