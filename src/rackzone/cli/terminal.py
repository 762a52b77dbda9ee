"""Standard output for results; standard error for progress, warnings and errors."""

import codecs
import functools
import io
import json
import logging
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rich.console import Console

_PLAIN = {"×": "x", "±": "+/-", "─": "-", "²": "^2", "…": "...", "−": "-"}
_PIPE_WIDTH = 120
_MANY_STEPS = 100_000  # so many are tiny, and their count would look like hours of work
_LOG_INTERVAL = 2.0  # s between two lines of one stage, where there is no terminal to redraw


def prepare_streams() -> None:
    """A console that lacks a character shows a stand-in, and the library's notices reach standard error."""

    def stand_in(error: Any) -> tuple[str, int]:
        lacking = error.object[error.start : error.end]
        return "".join(_PLAIN.get(c) or c.encode("ascii", "backslashreplace").decode() for c in lacking), error.end

    codecs.register_error("rackzone", stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="rackzone")
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # it copes with a read-only home, but says so
    log = logging.getLogger("rackzone")
    log.setLevel(logging.INFO)
    log.addHandler(_Notices())


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            warn([record.getMessage()])
        else:
            say(record.getMessage())


@functools.cache
def console(stderr: bool = False) -> "Console":
    """Markup is off, so a user's text stays text."""
    from rich.console import Console

    width = None if (sys.stderr if stderr else sys.stdout).isatty() else _PIPE_WIDTH
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def write(text: str = "", style: str | None = None, stderr: bool = False, wrap: bool = True) -> None:
    """A terminal wraps at words; a pipe gets whole lines."""
    screen = console(stderr)
    printable = re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)
    screen.print(printable, style=style, soft_wrap=not (wrap and screen.is_terminal))


def say(text: str, style: str | None = None) -> None:
    """Write to standard error."""
    write(text, style, stderr=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        write(f"Warning: {warning}", "yellow", stderr=True, wrap=False)  # so that a flag in it can be pasted


def write_json(document: dict[str, Any]) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


@contextmanager
def progress_display() -> Iterator[Callable[[str, int, int], None]]:
    """A bar on a terminal; elsewhere a line for each stage, and more for a long one."""
    if not console(stderr=True).is_terminal:
        seen: set[str] = set()
        current, since = "", 0.0

        def log(stage: str, done: int, total: int) -> None:
            nonlocal current, since
            if stage == current and (not done or time.monotonic() - since < _LOG_INTERVAL):
                return
            if stage == current or stage not in seen:
                so_far = f"{done / total:.0%}" if total > _MANY_STEPS else f"{done:,} of {total:,}"
                say(f"{stage}: {so_far}" if stage == current else f"{stage}...")
            seen.add(stage)
            current, since = stage, time.monotonic()

        yield log
        return
    from rich.progress import Progress

    with Progress(*Progress.get_default_columns()[:3], console=console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=None)
        yield lambda stage, done, total: bar.update(task, description=stage, completed=done, total=total or 1)


@contextmanager
def reading_progress() -> Iterator[Callable[[str, int, int], None]]:
    """The same for reading files. It appears only if the reading is slow, and goes when that ends."""
    with ExitStack() as shown:
        display: list[Callable[[str, int, int], None]] = []

        def report(stage: str, done: int, total: int) -> None:
            if done >= total:
                shown.close()
                display.clear()
                return
            if not display:
                display.append(shown.enter_context(progress_display()))
            display[0](stage, done, total)

        yield report
