"""Tell the caller how far a long job is, and let a timeout or Ctrl-C end it in good order."""

import logging
import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Literal

from rackzone.errors import InputError

log = logging.getLogger("rackzone")

Progress = Callable[[str, int, int], None]  # what is being done, steps done, steps in all
Stop = Literal["timeout", "interrupt"]


class Watch:
    """What a running search looks at between two steps."""

    def __init__(self, progress: Progress | None = None, timeout: float | None = None) -> None:
        if progress is not None and not callable(progress):
            raise InputError("progress: give a function that takes a stage, the steps done and the steps in all.")
        if timeout is not None and not isinstance(timeout, int | float):
            raise InputError(f"timeout: {timeout!r} is not allowed. Give a number of seconds.")
        self.report: Progress = progress or (lambda *_: None)
        self.stopped: Stop | None = None
        self._deadline = math.inf if timeout is None else time.monotonic() + timeout

    def should_stop(self) -> bool:
        """True once the time is up or Ctrl-C was pressed."""
        late = time.monotonic() > self._deadline
        if late and self.stopped is None:
            self.stopped = "timeout"
        return late or self.stopped == "interrupt"

    def interrupt(self) -> None:
        """Ask for a stop, from any thread."""
        self.stopped = "interrupt"

    def cycles(self, planned: int) -> int:
        """A search that was stopped ends on shorter simulations, whose wider intervals show it."""
        return planned // 10 if self.stopped else planned

    @contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """Give one stage only this fraction of the time left, so that later ones get theirs."""
        deadline, now = self._deadline, time.monotonic()
        self._deadline = now + (deadline - now) * fraction
        try:
            yield
        finally:
            self._deadline = deadline

    @contextmanager
    def catching_interrupt(self) -> Iterator[None]:
        """The first Ctrl-C asks for a stop; the second raises KeyboardInterrupt as usual."""

        def ask_to_stop(*_: object) -> None:
            self.interrupt()
            signal.signal(signal.SIGINT, signal.default_int_handler)

        ours = threading.current_thread() is threading.main_thread()
        if not ours or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return
        signal.signal(signal.SIGINT, ask_to_stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
