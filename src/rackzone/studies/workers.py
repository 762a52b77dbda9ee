"""Solve cases in worker processes. Only the parent touches the storage."""

import os
import signal
import threading
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from itertools import islice

from rackzone.errors import InputError
from rackzone.search.settings import Settings
from rackzone.studies.cases import Case, Row, solve_case
from rackzone.values.scenario import Scenario

_IDLE = 60  # s after which a worker without work ends
_WAKE = 0.2  # s; on Windows, Ctrl-C is noticed only once a wait has ended


def solve_all(
    scenario: Scenario, settings: Settings, cases: Iterator[tuple[int, Case]], workers: int, threads: int
) -> Iterator[tuple[int, Row]]:
    """Yield each case's row as it ends. A case is drawn from `cases` only when a worker is free for it."""
    if workers <= 1:
        yield from ((number, solve_case(scenario, case, settings, threads)) for number, case in cases)
        return
    import loky  # starts fresh processes, and needs no `if __name__ == "__main__"` in the user's script

    pool = loky.ProcessPoolExecutor(workers, timeout=_IDLE, initializer=_follow, initargs=(os.getpid(),))
    running: dict[Future[Row], int] = {}
    try:
        ended: list[tuple[int, Row]] = []
        while True:
            yield from ended
            for number, case in islice(cases, workers - len(running)):
                running[pool.submit(solve_case, scenario, case, settings, threads)] = number
            if not running:
                return
            ended = [(running.pop(done), done.result()) for done in wait(running, _WAKE, FIRST_COMPLETED).done]
    except BrokenExecutor:
        raise InputError(
            "jobs: a worker process was ended, perhaps for lack of memory. Finished cases are kept; "
            "run the same command again, with fewer --jobs if it recurs."
        ) from None
    finally:
        pool.shutdown(kill_workers=bool(running))


def _follow(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and ends with it, also after kill -9."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch(first: int) -> None:
        while os.getppid() == first:
            time.sleep(0.2)
        os._exit(1)

    # On Windows a launcher stands between the two, and only the idle timeout applies.
    threading.Thread(target=watch, args=(os.getppid() if os.name == "nt" else parent,), daemon=True).start()
