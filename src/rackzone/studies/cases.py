"""The cases of a study, and the row that each one gives."""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

from rackzone.errors import InputError
from rackzone.runtime.progress import Watch
from rackzone.search.best import best_layout
from rackzone.search.settings import Effort, Settings, Work
from rackzone.values.controller import LIFT_POLICIES, PAPERS_POLICY, check_lift_policy
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario
from rackzone.values.validation import plain

Case = dict[str, Any]
Row = dict[str, Any]
Grid = dict[str, list[Any]]

MAX_CASES = 100_000
_POLICY = "controller.lift_policy"
COLUMNS = {  # after the varied keys, with their types in a frame
    "throughput": "float64",
    "unzoned_throughput": "float64",
    "gain": "float64",
    "zones": "Int64",
    "rectangles": "object",
    "boundaries": "object",
    "proven_optimal": "boolean",
    "simulated_turn_away": "float64",
    "simulated_wait": "float64",
    "half_width": "float64",
    "stopped": "object",
    "error": "object",
}


def columns_of(scenario: Scenario, keys: Iterable[str]) -> dict[str, str]:
    """COLUMNS, and then those that only several aisles or a stated controller can fill."""
    more = ["system_throughput"] if scenario.rack.aisles > 1 or "rack.aisles" in keys else []
    if scenario.controller or any(key.startswith("controller.") for key in keys):
        more += map(_simulated, LIFT_POLICIES)
    return COLUMNS | dict.fromkeys(more, "float64")


def _simulated(policy: str) -> str:
    return f"simulated_{policy.replace('-', '_')}"


def set_controller(
    scenario: Scenario, grid: Grid, lift_policy: str | None, open_totes: int | None
) -> tuple[Scenario, str, Case]:
    """The scenario and lift policy that these overrides give. Where each case has its own controller, they join it."""
    given = {_POLICY: lift_policy, "controller.open_totes": open_totes}
    if not given.keys() & grid:
        return *scenario.under(lift_policy, open_totes), {}
    fixed = {key: plain(value) for key, value in given.items() if value is not None}
    for key in fixed.keys() & grid:
        raise InputError(f"{key}: it is varied, and given too. Leave out --{key.split('.')[1].replace('_', '-')}.")
    if lift_policy is not None:
        fixed[_POLICY] = check_lift_policy(lift_policy)
    elif scenario.controller is None and _POLICY not in grid:
        scenario.under(None, 1)  # raises, and names the policies that count open totes
    return scenario, PAPERS_POLICY, fixed


def check_grid(scenario: Scenario, vary: Mapping[str, Iterable[Any]]) -> Grid:
    """Keys must be right. Values need only be plain ones: a bad value is its own case's fault."""
    if not isinstance(vary, Mapping) or not vary:
        raise InputError("vary: nothing is varied. Give a key and its values, such as rack.tiers=20,30,40.")
    scenario.check_keys(vary)
    grid = {}
    for key, given in vary.items():
        values = plain(list(given)) if isinstance(given, Iterable) and not isinstance(given, str) else []
        try:
            grid[key] = list({json.dumps(value): value for value in values}.values())
        except TypeError:
            grid[key] = []
        if not grid[key]:
            raise InputError(f"{key}: {given!r:.60} is not allowed. Give a list of numbers or texts.")
    if (count := math.prod(map(len, grid.values()))) > MAX_CASES:
        raise InputError(f"vary: that makes {count:,} cases. The limit is {MAX_CASES:,}; give fewer values.")
    return grid


def input_warnings(scenario: Scenario, grid: Grid) -> list[str]:
    """The scenario's own, and those of the largest values varied, which are the ones that a wrong unit gives."""
    numbers = {key: [v for v in values if isinstance(v, int | float)] for key, values in grid.items()}
    largest = {key: max(values) for key, values in numbers.items() if values and not key.startswith("controller.")}
    try:
        return list(dict.fromkeys([*scenario.warnings, *scenario.with_values(largest).warnings]))
    except InputError:  # that case's row says why
        return list(scenario.warnings)


def cases_of(grid: Grid) -> list[Case]:
    """Every combination; the last key changes fastest."""
    return [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]


def case_key(case: Case) -> str:
    """The same for the same values, in whatever order the keys were given."""
    return json.dumps(case, sort_keys=True)


def solve_case(scenario: Scenario, case: Case, settings: Settings, jobs: int) -> Row:
    """What `optimize` recommends for the chosen lift policy, or the reason why the case is invalid."""
    try:
        scenario = scenario.with_values(case)
        policy = scenario.controller.lift_policy if scenario.controller else settings.lift_policy
        return _solve(scenario, replace(settings, lift_policy=policy), jobs)
    except InputError as error:
        return {"error": " ".join(str(error).splitlines())}


def _solve(scenario: Scenario, settings: Settings, jobs: int) -> Row:
    policy, watch = settings.lift_policy, Watch(timeout=settings.timeout)
    best = best_layout(scenario, settings, Effort.FULL, Work(jobs, watch))
    layout = best.layout
    zoned, unzoned = best.throughputs.figures(layout), best.throughputs.of(Layout())
    return {
        "throughput": zoned.throughput(policy),
        "system_throughput": zoned.throughput(policy) * scenario.rack.aisles,
        "unzoned_throughput": unzoned,
        "gain": zoned.throughput(policy) / unzoned - 1,
        "zones": layout.zones,
        "rectangles": None if layout.rectangles is None else json.dumps(layout.rectangles),
        "boundaries": None if layout.boundaries is None else json.dumps(layout.boundaries),
        "proven_optimal": best.proven_optimal,
        **{_simulated(each): run.throughput for each, run in zoned.simulated.items()},
        "half_width": zoned.simulated[policy].half_width if policy in zoned.simulated else None,
        "stopped": watch.stopped,
    }
