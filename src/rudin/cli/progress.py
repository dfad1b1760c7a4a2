"""The progress display, which appears on a terminal when a command takes more than a second."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_DELAY = 1.0  # seconds; a quicker command shows nothing


class _Display:
    """A spinner with the time taken. It becomes a bar once the work says how much is done."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._bar: Any = None
        self._wanted = False
        self._state: dict[str, float] = {}

    @contextmanager
    def during(self, label: str) -> Iterator[None]:
        """Show it from `_DELAY` seconds into the block, if standard error is a terminal."""
        self._wanted, self._state = sys.stderr.isatty(), {}
        timer = threading.Timer(_DELAY, self._start, [label])
        if self._wanted:
            timer.start()
        try:
            yield
        finally:
            timer.cancel()
            self.stop()

    def _start(self, label: str) -> None:
        from rich import progress
        from rich.console import Console

        columns = (progress.SpinnerColumn(), *progress.Progress.get_default_columns())
        with self._lock:
            if self._wanted:
                self._bar = progress.Progress(
                    *columns,
                    progress.TimeElapsedColumn(),
                    console=Console(stderr=True),
                    transient=True,
                    redirect_stdout=False,
                )
                self._bar.update(self._bar.add_task(label, total=None), **self._state)
                self._bar.start()

    def update(self, done: float, total: float) -> None:
        """The `progress` callback of the library's long functions."""
        with self._lock:
            self._state = {"completed": done, "total": total}
            if self._bar:
                self._bar.update(self._bar.task_ids[0], **self._state)

    def stop(self) -> None:
        """Clear the display, and keep it away: the answer is about to be printed."""
        with self._lock:
            if self._bar:
                self._bar.stop()
            self._bar, self._wanted = None, False


display = _Display()
