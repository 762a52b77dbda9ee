"""Tell a front end how far the reading of long files has come."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from rackzone.runtime.progress import Progress

_SILENT_SECONDS = 0.5  # what ends sooner is not worth showing
_SECONDS_BETWEEN_REPORTS = 0.1
_listener: ContextVar[Progress | None] = ContextVar("reading progress", default=None)


@contextmanager
def reporting_to(progress: Progress) -> Iterator[None]:
    """Within this block, any slow reading of tables calls `progress(stage, steps done, steps in all)`."""
    token = _listener.set(progress)
    try:
        yield
    finally:
        _listener.reset(token)


class Stage:
    """One stage of reading. It stays silent if it is quick. Otherwise its last report says that all steps are done."""

    def __init__(self, name: str, steps: int) -> None:
        self._name, self._steps, self._progress = name, steps, _listener.get()
        self._next_report, self._is_shown = time.monotonic() + _SILENT_SECONDS, False

    def __enter__(self) -> "Stage":
        return self

    def __exit__(self, *_: object) -> None:
        if self._progress and self._is_shown:
            self._progress(self._name, self._steps, self._steps)

    def reach(self, done: float, will_block: bool = False) -> None:
        """So many steps are done. `will_block` reports that at once, as the next step is long and cannot report."""
        if self._progress and (will_block or time.monotonic() >= self._next_report):
            self._progress(self._name, min(int(done), self._steps - 1), self._steps)
            self._next_report, self._is_shown = time.monotonic() + _SECONDS_BETWEEN_REPORTS, True
