"""The formula as users call it. These functions warn where its figure is not the one that the aisle will reach."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from rackzone.errors import InputError, expect, located
from rackzone.model import evaluation
from rackzone.model.blocks import throughputs
from rackzone.model.evaluation import Evaluation, inexact_warning
from rackzone.model.tables import build_aisle
from rackzone.runtime.threads import job_count, thread_map
from rackzone.values.arrays import Floats
from rackzone.values.controller import PAPERS_POLICY
from rackzone.values.layout import MAX_ZONES, Layout
from rackzone.values.scenario import Scenario

_TASK = 200_000  # layouts that a thread takes at a time: about 10 ms


def evaluate(scenario: Scenario, layout: Layout | None = None) -> Evaluation:
    """Work out a layout's throughput by the paper's formula, in which the lift turns a tote away at a full buffer.

    The formula takes no account of the scenario's controller. For that, use `estimate` or `simulate`. It covers one
    set of lifts, which may stand anywhere along the aisle and may be one shared lift. With more sets, the figures are
    estimates, and the result's `exact` is False.

    Args:
        scenario: The aisle and its demand.
        layout: The zones. By default the scenario's proposal, else today's layout, else no zoning.

    Returns:
        An `Evaluation`, with the throughput of one aisle in totes/h and the figures behind it.

    Raises:
        InputError: If the layout does not fit the rack.

    Warns:
        UserWarning: If the scenario states another controller, or has several sets of lifts. The same sentences are
            in the result's `warnings`.

    Example:
        >>> aisle = rz.load_scenario("aisle.toml")
        >>> found = rz.evaluate(aisle, rz.Layout([(115, 14), (160, 25)]))
        >>> round(found.throughput), round(found.unzoned_throughput)
        (556, 474)
    """
    found = evaluation.evaluate(scenario, layout)
    if scenario.controller is not None or len(scenario.lift.after_columns) > 1:
        vars(found)["_cautions"] = _warn(scenario)
    return found


def evaluate_batch(scenario: Scenario, rectangles: ArrayLike, *, jobs: int | None = None) -> Floats:
    """The throughputs that `evaluate` gives, for many layouts of nested rectangles at once.

    Args:
        scenario: The aisle and its demand.
        rectangles: Whole numbers in the shape layouts × (zones − 1) × 2. Each layout lists its rectangles from the
            innermost outward, as (length in columns, height in tiers). All layouts have the same number of zones.
        jobs: The number of threads. By default, one for each core.

    Returns:
        An array with one aisle's totes/h for each layout.

    Raises:
        InputError: If the array has another shape, or a layout is not nested or leaves the rack.

    Warns:
        UserWarning: As `evaluate` does.

    Example:
        >>> aisle = rz.load_scenario("aisle.toml")
        >>> rz.evaluate_batch(aisle, [[(115, 14), (160, 25)], [(114, 14), (114, 35)]]).round(1).tolist()
        [556.1, 544.8]
    """
    expect("scenario", scenario, Scenario)
    try:
        given = np.asarray(rectangles)
    except ValueError:  # the layouts have different numbers of zones
        given = np.zeros(1)
    if given.size == 0 and given.ndim < 3:
        given = np.zeros((len(given), 0, 2), dtype=np.int64)
    if given.ndim != 3 or given.shape[1] >= MAX_ZONES or given.shape[2] != 2 or given.dtype.kind not in "iu":
        raise InputError(
            "rectangles: give whole numbers in the shape layouts × (zones − 1) × 2, "
            f"with the same number of zones, up to {MAX_ZONES}, in every layout."
        )
    layouts = np.require(given, np.int64, ["C", "W"])
    aisle, out = build_aisle(scenario), np.empty(len(layouts))

    def work(start: int) -> None:
        task = slice(start, start + _TASK)
        if (invalid := throughputs(aisle, layouts[task], out[task])) >= 0:
            with located(f"rectangles[{start + invalid}]"):
                scenario.layout_or_today(Layout(layouts[start + invalid]))

    starts = range(0, len(layouts), _TASK)
    list(thread_map(work, starts, max(1, min(job_count(jobs), len(starts)))))
    _warn(scenario)
    return out


def _warn(scenario: Scenario) -> tuple[str, ...]:
    """Warn our caller's caller of each reason why the formula's figure is not this aisle's, and return the reasons."""
    reasons = []
    if inexact := inexact_warning(scenario):
        reasons.append(f"{inexact} For a figure to rely on, call rz.simulate(scenario, layout).")
    if scenario.controller is not None and scenario.controller.lift_policy != PAPERS_POLICY:
        reasons.append(
            "This is the paper's figure, for a lift that turns totes away, but the scenario's controller is "
            f"{scenario.controller.lift_policy}. For that controller's throughput, call rz.estimate(scenario, layout) "
            "or rz.simulate(scenario, layout)."
        )
    for reason in reasons:
        warnings.warn(reason, UserWarning, stacklevel=3)
    return tuple(reasons)
