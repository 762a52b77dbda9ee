"""Tell the caller how far a long job is, and let a timeout or Ctrl-C end it in good order."""

import logging
import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

from rackzone.errors import InputError

log = logging.getLogger("rackzone")

Progress = Callable[[str, int, int], None]  # what is being done, steps done, steps in all
Stop = Literal["timeout", "interrupt"]
_GRACE = 0.002  # s, in which most local searches end
_ONE_STEP = 0.1  # of the time left
_AFTER_INTERRUPT = 0.2  # s that count as left, for each step


class Watch:
    """Reports a long job's progress, and tells it between two steps whether a timeout or Ctrl-C wants it to stop."""

    def __init__(self, progress: Progress | None = None, timeout: float | None = None) -> None:
        if progress is not None and not callable(progress):
            raise InputError("progress: give a function that takes a stage, the steps done and the steps in all.")
        if timeout is not None and not isinstance(timeout, int | float):
            raise InputError(f"timeout: {timeout!r} is not allowed. Give a number of seconds.")
        self.report: Progress = progress or (lambda *_: None)
        self.stopped: Stop | None = None
        self._flag: Any = [0]
        self._others: list[Watch] = []
        self._deadline = self._end = math.inf if timeout is None else time.monotonic() + timeout

    def should_stop(self) -> bool:
        """True once the time is up or Ctrl-C was pressed."""
        late = time.monotonic() > self._deadline
        if late and self.stopped is None:
            self.stopped = "timeout"
        return late or self.stopped == "interrupt"

    def interrupt(self) -> None:
        """Ask for a stop, from any thread."""
        self.stopped, self._flag[0] = "interrupt", 1
        for other in self._others:
            other.interrupt()

    def for_another_thread(self) -> "Watch":
        """A watch without progress or deadline, for work beside this one's. It is interrupted when this one is."""
        self._others.append(other := Watch())
        other.stopped = self.stopped
        return other

    def affordable(self, seconds: float) -> float:
        """The share of a step of this length that there is time for, with more such steps to come."""
        left = _AFTER_INTERRUPT if self.stopped == "interrupt" else self._end - time.monotonic()
        share = min(max(left, 0) * _ONE_STEP / seconds, 1.0)
        if share < 1 and self.stopped is None:
            self.stopped = "timeout"
        return share

    def set_aside(self) -> float | None:
        """Take the seconds that this stage has left out of the timeout, for work that may be done later."""
        if self._deadline == math.inf:
            return None
        seconds = max(self._deadline - time.monotonic(), 1e-3)
        self._end -= seconds
        return seconds

    @contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """Give one stage only this fraction of the time left, so that later ones get theirs."""
        deadline, now = self._deadline, time.monotonic()
        self._deadline = now + (deadline - now) * fraction
        try:
            yield
        finally:
            self._deadline = min(deadline, self._end)

    @contextmanager
    def halting(self, flag: Any) -> Iterator[None]:
        """A kernel cannot ask for the time, so `flag[0]` is set for it once the stage's time is up, or on a stop."""
        self._flag, flag[0] = flag, 0
        left = 0.0 if self.should_stop() else self._deadline - time.monotonic()
        if left > threading.TIMEOUT_MAX:
            yield
            return
        timer = threading.Timer(max(left, _GRACE), flag.__setitem__, (0, 1))
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()
            self.should_stop()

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
