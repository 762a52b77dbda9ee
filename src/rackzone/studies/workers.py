"""Solve a list of cases, in worker processes where that pays. Only the parent process touches the storage."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from itertools import islice

from rackzone.errors import InputError
from rackzone.runtime.progress import Watch
from rackzone.studies.claims import Case, CaseClaims, Row

Solver = Callable[[Case, int], Row]  # from a case and a number of threads to its row; it must be picklable

_IDLE = 60  # s after which a worker without work ends
_WAKE = 0.2  # s; on Windows, Ctrl-C is noticed only once a wait has ended


def solve_claimed(
    claims: CaseClaims, solve: Solver, cores: int, watch: Watch, stage: str, cases_per_process: int = 1
) -> list[Row]:
    """Solve the cases that are still open, and return the row of every case, whoever solved it.

    Args:
        claims: The cases, and the record of those that are done.
        solve: What gives a case's row. If it raises InputError, the row holds that message as its "error".
        cores: The cores to use. Those that get no process of their own work as threads.
        watch: Where progress is reported.
        stage: What the progress calls this work.
        cases_per_process: The fewest cases for which a process is worth the seconds that it takes to start.
    """
    total, done = len(claims.cases), len(claims.rows())
    watch.report(stage, done, total)
    workers = max(min(cores, (total - done) // cases_per_process), 1)
    taken = ((number, claims.cases[number]) for number in claims.take())
    for number, row in solve_all(solve, taken, workers, cores // workers):
        claims.record(number, row)
        done = max(done + 1, min(number + 2 - workers, total))  # other hosts take numbers too
        watch.report(stage, min(done, total), total)
    rows = claims.rows()
    return [rows[number] for number in range(total)]


def solve_all(
    solve: Solver, cases: Iterator[tuple[int, Case]], workers: int, threads: int
) -> Iterator[tuple[int, Row]]:
    """Yield each case's number and row as it ends. A case is drawn from `cases` only when a worker is free for it."""
    if workers <= 1:
        yield from ((number, _row_of(solve, case, threads)) for number, case in cases)
        return
    import loky  # starts fresh processes, and needs no `if __name__ == "__main__"` in the user's script

    pool = loky.ProcessPoolExecutor(workers, timeout=_IDLE, initializer=_follow, initargs=(os.getpid(),))
    running: dict[Future[Row], int] = {}
    try:
        ended: list[tuple[int, Row]] = []
        while True:
            yield from ended
            for number, case in islice(cases, workers - len(running)):
                running[pool.submit(_row_of, solve, case, threads)] = number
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


def _row_of(solve: Solver, case: Case, threads: int) -> Row:
    try:
        return solve(case, threads)
    except InputError as error:
        return {"error": " ".join(str(error).splitlines())}


def _follow(parent: int) -> None:
    """Make a worker leave Ctrl-C to its parent, and end when the parent does, even after kill -9."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch(first: int) -> None:
        while os.getppid() == first:
            time.sleep(0.2)
        os._exit(1)

    # On Windows a launcher stands between the two, and only the idle timeout applies.
    threading.Thread(target=watch, args=(os.getppid() if os.name == "nt" else parent,), daemon=True).start()
