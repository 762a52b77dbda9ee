"""Optimise every combination of some scenario values."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rackzone.errors import expect
from rackzone.runtime.progress import Progress, Watch, log
from rackzone.runtime.storage import open_storage
from rackzone.runtime.threads import job_count
from rackzone.search.settings import TOLERANCE, TRIALS, ZONES, Settings, Shape, zone_counts
from rackzone.studies.cases import Case, check_grid, columns_of, input_warnings, set_controller
from rackzone.studies.claims import CaseClaims
from rackzone.studies.folder import JOURNAL, basis_of, check_folder, save_basis, save_table
from rackzone.studies.workers import solve_all
from rackzone.values.fingerprint import digest
from rackzone.values.scenario import Scenario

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
    """A row for each combination of `vary`, such as {"rack.tiers": [20, 30]}, with `optimize`'s answer.

    With `out` or `storage`, each case is stored as it ends, and the same call resumes. `timeout` is per case,
    and `jobs` is the number of processes. Today's layout is left out, as it belongs to one rack.
    """
    expect("scenario", scenario, Scenario)
    scenario = replace(scenario, layout=None, proposal=None).reviewed(review_days, half_life_days)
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
        claims = CaseClaims(opened, f"study-{digest(basis)}", grid)
        _work(claims, scenario, fixed, settings, cores, Watch(progress))
        rows = claims.rows()
    columns = columns_of(scenario, grid)
    records = [case | {key: rows[n].get(key) for key in columns} for n, case in enumerate(claims.cases)]
    if folder is not None:
        save_table(folder, records)
    import pandas as pd

    table = pd.DataFrame(records).astype(columns)
    table.attrs["warnings"] = warnings
    return table


def _work(claims: CaseClaims, scenario: Scenario, fixed: Case, settings: Settings, cores: int, watch: Watch) -> None:
    total, done = len(claims.cases), len(claims.rows())
    log.info("%s: %d of %d cases are done already.", claims.name, done, total)
    watch.report("Optimising cases", done, total)
    workers = max(min(cores, total - done), 1)
    taken = ((number, fixed | claims.cases[number]) for number in claims.take())
    for number, row in solve_all(scenario, settings, taken, workers, cores // workers):
        claims.record(number, row)
        done = max(done + 1, min(number + 2 - workers, total))  # other hosts take numbers too
        watch.report("Optimising cases", min(done, total), total)
