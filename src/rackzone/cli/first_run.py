"""On the first run, a second process compiles the bound and the simulators while this one compiles the search.

numba compiles one kernel at a time in a process. The two meet in the kernel cache: whichever needs a kernel first
compiles it, and the other loads it.
"""

import gc
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import rackzone as rz
from rackzone.runtime.imports import hide_blas_from_numba
from rackzone.runtime.jit import claim
from rackzone.runtime.threads import job_count

_BOUND = "bound"  # a task; the others are the lift policies' names
_DEEP = ".deep"  # after such a name: a rack with several places in a lane can have a loop of its own


@contextmanager
def compiling_beside(scenario: "rz.Scenario", flags: Mapping[str, Any]) -> Iterator[None]:
    """While the block runs, compile what `optimize` will need for these keyword arguments and has not cached yet."""
    tasks = _tasks(scenario, flags) if job_count(flags.get("jobs")) > 1 else []
    marks = {task: mark for task in tasks if (mark := claim(task))}
    helper, nothing = None, subprocess.DEVNULL
    if marks:
        with suppress(OSError):
            command = [sys.executable, "-P", "-m", __name__, *marks]  # -P: no module from the user's folder
            helper = subprocess.Popen(command, stdin=nothing, stdout=nothing, stderr=nothing)
    try:
        yield
    finally:
        if helper and helper.poll() is None:
            helper.kill()
            helper.wait()
            for mark in marks.values():
                mark.unlink(missing_ok=True)  # the next run goes on with it


def _tasks(scenario: "rz.Scenario", flags: Mapping[str, Any]) -> list[str]:
    """What to compile, in the order in which the search will need it."""
    from rackzone.model.tables import build_aisle
    from rackzone.policies import POLICIES
    from rackzone.search.bound.certificate import supports
    from rackzone.search.listing import LISTED, layout_count
    from rackzone.search.settings import zone_counts
    from rackzone.search.space import build_space, most_zones
    from rackzone.values.search_options import ZONES

    scenario, first = scenario.under(flags.get("lift_policy"), flags.get("open_totes"))
    space, most = build_space(scenario), zone_counts(flags.get("zones", ZONES))[-1]
    by_formula = scenario.controller is None or not POLICIES[first].simulated_for(scenario)
    many = any(layout_count(space, zones) > LISTED for zones in range(2, min(most, most_zones(space)) + 1))
    policies = sorted(POLICIES, key=lambda name: name != first) if flags.get("simulate", True) else []
    simulators = [name + _DEEP * (scenario.rack.depth > 1) for name in policies]
    proves = by_formula and many and flags.get("prove", True) and supports(build_aisle(scenario))
    return [_BOUND, *simulators] if proves else simulators


def _compile(task: str) -> None:
    """Run the task on a tiny aisle, which compiles its kernels and leaves them in the cache."""
    from rackzone.model.tables import build_aisle
    from rackzone.policies import POLICIES
    from rackzone.search.bound.tree import Tree
    from rackzone.search.space import build_space

    drive: dict[str, Any] = {"speed": 1, "acceleration": 1, "transfer_time": 1}
    policy, depth = task.removesuffix(_DEEP), 1 + task.endswith(_DEEP)
    rack = rz.Rack(tiers=2, columns=10, column_pitch=1, tier_pitch=1, buffer_places=1, depth=depth)
    aisle = rz.Scenario(rack, rz.Lift(**drive), rz.Shuttle(**drive), rz.Curve(0.5, 0.5))
    if task == _BOUND:
        Tree(build_aisle(aisle), build_space(aisle), 2, 1).examine(0.0, 1)
    else:
        rz.simulate(aisle, lift_policy=policy, open_totes=2, cycles=100, jobs=1)
        POLICIES[policy].estimate_pointer()


if __name__ == "__main__":
    hide_blas_from_numba()
    gc.disable()  # compiling makes many objects, and this process is short
    for name in sys.argv[1:]:
        _compile(name)
