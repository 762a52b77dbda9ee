import threading
import time

import pytest

from rackzone.runtime.progress import Watch


@pytest.mark.parametrize(("jobs", "timeout", "at_once"), [(2, None, True), (1, None, False), (2, 60, False)])
def test_work_goes_on_beside_only_with_a_core_and_no_timeout(jobs, timeout, at_once):
    with Watch(timeout=timeout).beside(lambda _: threading.current_thread(), jobs) as result:
        assert (result() is not threading.current_thread()) == at_once


def test_an_interrupt_reaches_the_work_beside():
    def until_stopped(watch):
        while not watch.should_stop():
            time.sleep(0.001)
        return watch.stopped

    watch = Watch()
    with watch.beside(until_stopped, 2) as result:
        watch.interrupt()
        assert result() == "interrupt"
