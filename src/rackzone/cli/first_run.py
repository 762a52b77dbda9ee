"""On the first run, a second process compiles the simulators while this one compiles the search.

numba compiles one kernel at a time in a process. The two meet in the kernel cache, and neither waits: a kernel that
is not there when it is needed is compiled as usual.
"""

import gc
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import rackzone as rz
from rackzone.runtime.jit import claim
from rackzone.runtime.threads import job_count


@contextmanager
def compiling_beside(lift_policy: str, simulates: bool, jobs: int | None) -> Iterator[None]:
    """This lift policy's kernels come first."""
    helper, nothing = None, subprocess.DEVNULL
    if mark := claim("simulators") if simulates and job_count(jobs) > 1 else None:
        with suppress(OSError):
            command = [sys.executable, "-P", "-m", __name__, lift_policy]  # -P: no module from the user's folder
            helper = subprocess.Popen(command, stdin=nothing, stdout=nothing, stderr=nothing)
    try:
        yield
    finally:
        if mark and helper and helper.poll() is None:
            helper.kill()
            helper.wait()
            mark.unlink(missing_ok=True)  # the next run goes on with it


def _compile(first: str) -> None:
    from rackzone.policies import POLICIES

    drive: dict[str, Any] = {"speed": 1, "acceleration": 1, "transfer_time": 1}
    rack = rz.Rack(tiers=2, columns=2, column_pitch=1, tier_pitch=1, buffer_places=1)
    aisle = rz.Scenario(rack, rz.Lift(**drive), rz.Shuttle(**drive), rz.Curve(0.5, 0.5))
    for policy in sorted(POLICIES.values(), key=lambda policy: policy.name != first):
        rz.simulate(aisle, lift_policy=policy.name, open_totes=2, cycles=100, jobs=1)
        policy.screen_pointer()


if __name__ == "__main__":
    gc.disable()  # compiling makes many objects, and this process is short
    _compile(sys.argv[1])
