"""The cases of a study, and the row that each one gives."""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

from rackzone.errors import InputError, located
from rackzone.runtime.progress import Watch
from rackzone.search.best import best_layout
from rackzone.search.settings import Effort, Settings, Work
from rackzone.studies.claims import Case, Row
from rackzone.values.controller import LIFT_POLICIES, PAPERS_POLICY, check_lift_policy
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario
from rackzone.values.validation import plain

Grid = dict[str, list[Any]]  # the values to try for each key of the scenario

MAX_CASES = 100_000
_POLICY = "controller.lift_policy"
_STATIONS = "lift.after_columns"
COLUMNS = {  # those of the table that follow the varied keys, with their types in a DataFrame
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
    """The table's columns of results. Some are added only for several aisles, or for a stated controller."""
    more = ["system_throughput"] if scenario.rack.aisles > 1 or "rack.aisles" in keys else []
    if scenario.controller or any(key.startswith("controller.") for key in keys):
        more += map(_simulated, LIFT_POLICIES)
    return COLUMNS | dict.fromkeys(more, "float64")


def _simulated(policy: str) -> str:
    return f"simulated_{policy.replace('-', '_')}"


def set_controller(
    scenario: Scenario, grid: Grid, lift_policy: str | None, open_totes: int | None
) -> tuple[Scenario, str, Case]:
    """Apply the arguments that override the controller.

    Returns the scenario, its lift policy, and values to add to every case. The overrides go into those values if the
    study varies the controller, since neither half may be a valid controller on its own.
    """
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
    """Check the keys, and drop repeated values. A value that is out of range only makes its own cases invalid."""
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
    _check_stations(scenario, grid)
    return grid


def _check_stations(scenario: Scenario, grid: Grid) -> None:
    """Refuse to shorten the rack past a station that stays where it is: a share of the length was probably meant."""
    bays = {"rack.bay_columns": 1} if "rack.bay_columns" in grid else {}  # each case then checks its own bays
    for columns in () if _STATIONS in grid else grid.get("rack.columns", ()):
        try:
            with located(f"vary: rack.columns={columns}"):
                scenario.with_values({"rack.columns": columns} | bays)
        except InputError as error:
            if any(fault.setting and fault.setting.key == _STATIONS for fault in error.messages):
                raise


def input_warnings(scenario: Scenario, grid: Grid) -> list[str]:
    """The scenario's warnings, and those for the largest values varied, since a wrong unit makes a value large."""
    numbers = {key: [v for v in values if isinstance(v, int | float)] for key, values in grid.items()}
    largest = {key: max(values) for key, values in numbers.items() if values and not key.startswith("controller.")}
    try:
        return list(dict.fromkeys([*scenario.warnings, *scenario.with_values(largest).warnings]))
    except InputError:  # that case's row says why
        return list(scenario.warnings)


def cases_of(grid: Grid) -> list[Case]:
    """Every combination of the values. The last key changes fastest."""
    return [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]


def settings_for(scenario: Scenario, settings: Settings) -> Settings:
    """The settings with the lift policy of this scenario's controller, if it states one."""
    return replace(settings, lift_policy=scenario.controller.lift_policy) if scenario.controller else settings


def solve_case(scenario: Scenario, fixed: Case, settings: Settings, case: Case, jobs: int) -> Row:
    """What `optimize` recommends for the scenario with the fixed values and those of this case."""
    scenario = scenario.with_values(fixed | case)
    settings = settings_for(scenario, settings)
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
