"""Ctrl-C while the workers are busy."""

import _thread
import signal
import threading
from concurrent.futures import Future

import loky
import pytest

from rackzone.studies.workers import solve_all


def test_an_interrupt_that_wakes_no_wait_is_noticed_as_on_windows(monkeypatch):
    case, killed = Future(), []
    rescue = threading.Timer(30, case.set_result, [None])

    class Pool:
        def __init__(self, *_, **__):
            rescue.start()

        def submit(self, *_):
            threading.Timer(0.05, _thread.interrupt_main).start()
            return case

        def shutdown(self, kill_workers):
            killed.append(kill_workers and not case.done())
            rescue.cancel()

    monkeypatch.setattr(loky, "ProcessPoolExecutor", Pool)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a run in the background ignores it
    try:
        with pytest.raises(KeyboardInterrupt):
            list(solve_all(None, iter([(0, None)]), workers=2, threads=1))
    finally:
        signal.signal(signal.SIGINT, before)
    assert killed == [True]
