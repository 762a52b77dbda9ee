"""Optimise every combination of some scenario values."""

import functools
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rackzone.errors import expect
from rackzone.runtime.progress import Progress, Watch, log
from rackzone.runtime.storage import open_storage
from rackzone.runtime.threads import job_count
from rackzone.search.settings import Settings, zone_counts
from rackzone.studies.cases import cases_of, check_grid, columns_of, input_warnings, set_controller, solve_case
from rackzone.studies.claims import CaseClaims
from rackzone.studies.folder import JOURNAL, basis_of, check_folder, save_basis, save_table
from rackzone.studies.workers import solve_claimed
from rackzone.values.fingerprint import digest
from rackzone.values.scenario import Scenario
from rackzone.values.search_options import TOLERANCE, TRIALS, ZONES, Shape

if TYPE_CHECKING:
    import pandas as pd


def study(
    scenario: Scenario,
    vary: Mapping[str, Iterable[Any]],
    *,
    out: str | os.PathLike[str] | None = None,
    zones: int | Iterable[int] = ZONES,
    lift_policy: str | None = None,
    open_totes: int | None = None,
    review_days: int | None = None,
    half_life_days: float | None = None,
    shape: Shape = "rectangle",
    simulate: bool = True,
    tolerance: float = TOLERANCE,
    trials: int = TRIALS,
    timeout: float | None = None,
    prove: bool = True,
    gap: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    storage: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """Find the best zones for every combination of some scenario values, to compare the aisles that they describe.

    Today's layout and the measurements are left out, since they belong to one rack. To size a new system from prices
    and requirements, use `design`.

    Args:
        scenario: The aisle and demand that all cases start from.
        vary: The values to try for each key, named as in the scenario file. There may be 100,000 combinations.
        out: A folder for results.csv and a journal. Each case is stored as it ends, and the same call resumes.
        timeout: The seconds allowed for each case.
        jobs: The cores to use. Each solves its own cases in a process of its own. By default, all are used.
        storage: A journal file or a `postgresql://` URL, in place of the folder's journal. Calls on several hosts
            that name the same database share the cases.
        progress: A function that is called with the stage, the cases done and the cases in all.
        zones, lift_policy, open_totes, review_days, half_life_days, shape, simulate, tolerance, trials, prove, gap,
            seed: As in `optimize`. Only the chosen lift policy is searched.

    Returns:
        A DataFrame with a row for each combination: the values varied, then `throughput` and `unzoned_throughput` in
        totes/h for one aisle, the `gain` as a fraction, and the layout. An invalid combination has the reason in
        `error`. Warnings about the input are in `attrs["warnings"]`.

    Raises:
        InputError: If a key is unknown, if the rack would be shortened past a lift, or if `out` holds a study of
            another scenario or with other arguments.

    >>> table = rz.study(rz.load_scenario("aisle.toml"), {"rack.tiers": [20, 40]}, simulate=False, jobs=1)
    >>> table["rack.tiers"].tolist(), bool((table["gain"] > 0.1).all())
    ([20, 40], True)
    """
    expect("scenario", scenario, Scenario)
    scenario = replace(scenario, layout=None, proposal=None, measured=None).reviewed(review_days, half_life_days)
    grid, cores = check_grid(scenario, vary), job_count(jobs)
    scenario, lift_policy, fixed = set_controller(scenario, grid, lift_policy, open_totes)
    settings = Settings(zone_counts(zones), lift_policy, shape, simulate, tolerance, trials, timeout, prove, seed, gap)
    folder, basis = None if out is None else Path(out), basis_of(scenario, settings, grid) | fixed
    if folder is not None:
        check_folder(folder, scenario, basis)
        storage = storage or folder / JOURNAL
    warnings = input_warnings(scenario, grid)
    for warning in warnings:  # before the work, and since a frame does not show them
        log.warning("%s", warning)
    with open_storage(storage) as opened:
        if folder is not None:
            save_basis(folder, basis)
        claims = CaseClaims(opened, f"study-{digest(basis)}", digest(list(grid.items())), cases_of(grid))
        log.info("%s: %d of %d cases are done already.", claims.name, len(claims.rows()), len(claims.cases))
        solve = functools.partial(solve_case, scenario, fixed, settings)
        rows = solve_claimed(claims, solve, cores, Watch(progress), "Optimising cases")
    columns = columns_of(scenario, grid)
    records = [case | {key: row.get(key) for key in columns} for case, row in zip(claims.cases, rows, strict=True)]
    if folder is not None:
        save_table(folder, records)
    import pandas as pd

    table = pd.DataFrame(records).astype(columns)
    table.attrs["warnings"] = warnings
    return table
