"""The conditions of a measurement, and the figures that any aisle would show under them."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from rackzone.calibration.bands import banded_layout, zone_bands
from rackzone.errors import InputError
from rackzone.model.demand_curve import ranking
from rackzone.model.evaluation import Evaluation, evaluate_shares
from rackzone.model.rectangles import HOUR
from rackzone.policies import POLICIES
from rackzone.policies.policy import Policy
from rackzone.simulation.outcome import summarise
from rackzone.simulation.runs import T_95, affordable_cycles, run_all
from rackzone.values.arrays import Floats
from rackzone.values.layout import Layout, zone_grid, zone_sizes
from rackzone.values.measured import FIGURES, Measured
from rackzone.values.orders import Orders
from rackzone.values.placed_stock import place_stock
from rackzone.values.scenario import Scenario

Figures = dict[str, float]  # by the names in `FIGURES`

_SEED = (0, 27)  # fixed, so that every command finds the same explanations
_RUNS = min(T_95)
# Rough shapes for the estimates of all figures but the throughput. A simulation corrects their level.
_SEPARATE_RIDES = 0.45  # how much longer the rides are when two totes do not share a trip
_OUTBOUND_SHARE = 0.55  # of the time for which a tote is open


@dataclass(frozen=True, eq=False)
class Conditions:
    """The layout and the stock with which the aisle was measured.

    `order_shares` and `fills` are by zone, and None where every tote is taken to be in its own zone. `placement` is
    the factor by which the totes' places within their zones change the throughput.
    """

    layout: Layout
    order_shares: Floats | None = None
    fills: Floats | None = None
    placement: float = 1.0

    def estimate(self, scenario: Scenario, policy: Policy, names: Collection[str]) -> Figures:
        """At least the named figures, without simulating."""
        throughput = policy.estimate(scenario, self.layout, self.order_shares)
        figures = {"throughput": throughput}
        if policy.counts_open_totes and scenario.open_totes:
            figures["lead_time"] = _OUTBOUND_SHARE * scenario.open_totes * HOUR / throughput  # Little's law
        if "lift_utilisation" in names or "shuttle_utilisation" in names:
            figures |= _utilisations(evaluate_shares(scenario, self.layout, self.order_shares), policy, throughput)
        return self._as_placed(figures)

    def simulate(self, scenario: Scenario, policy: Policy, cycles: int) -> Figures:
        """Every figure that the controller has. Only one that counts open totes has a lead time."""
        setup = policy.set_up(scenario, self.layout, self.order_shares, self.fills)
        cycles = _RUNS * math.ceil(affordable_cycles(setup, cycles) / _RUNS)
        runs = run_all(setup, cycles, _SEED, jobs=1, runs=_RUNS)
        found = summarise(scenario, self.layout, policy.name, _SEED[0], cycles, 0, runs)
        return self._as_placed({name: value for name in FIGURES if (value := getattr(found, name)) is not None})

    def _as_placed(self, figures: Figures) -> Figures:
        factors = {"throughput": self.placement, "lead_time": 1 / self.placement}
        return {name: float(value * factors.get(name, 1.0)) for name, value in figures.items()}


def figures_of(policy: Policy) -> tuple[str, ...]:
    """The names of the figures that an aisle has under this controller."""
    return tuple(name for name in FIGURES if name != "lead_time" or policy.counts_open_totes)


def _utilisations(found: Evaluation, policy: Policy, throughput: float) -> Figures:
    scenario, rate = found.scenario, throughput / HOUR
    if not policy.serves_all:  # the lift never rests, as it also carries the totes that are turned away
        working = sum(area.throughput / HOUR * area.service_time for area in found.areas)
        return {"lift_utilisation": 1.0, "shuttle_utilisation": working / scenario.rack.tiers}

    # Where lines are released against a limit, two totes share a trip only if they happen to meet.
    by_chance, working = policy.counts_open_totes, 0.0
    for area in found.areas:
        riding = max(area.service_time - 2 * scenario.shuttle.transfer_time, 0.0)
        apart = _SEPARATE_RIDES * riding * (by_chance and scenario.shuttle.cycle == "dual")
        tier_rate = rate * area.order_share / area.tiers
        working += area.tiers * _busy(tier_rate * area.service_time, tier_rate * apart)
    load = throughput / found.lift_ceiling
    apart = _SEPARATE_RIDES * load * (by_chance and (scenario.lift.totes > 1 or scenario.lift.shared))
    return {"lift_utilisation": _busy(load, apart), "shuttle_utilisation": working / scenario.rack.tiers}


def _busy(load: float, more_if_apart: float) -> float:
    """The share of time that a machine works. The busier it is, the more of its jobs share a trip."""
    return (load + more_if_apart) / (1 + more_if_apart)


def policy_of(scenario: Scenario) -> Policy:
    """The stated lift policy, or else the paper's."""
    return POLICIES[scenario.under(None, None)[1]]


def measured_to_keep(scenario: Scenario) -> Measured | None:
    """The measurement with its conditions written out, for a scenario that will get another layout or stock."""
    measured = scenario.measured
    if measured is None or measured.layout is not None or not measured.figures:
        return measured
    found = conditions_of(scenario)
    shares = None if found.order_shares is None else tuple(found.order_shares.round(5).tolist())
    kept = {"layout": found.layout, "order_shares": shares, "placement": round(found.placement, 4)}
    return measured.model_copy(update=kept)


def conditions_of(scenario: Scenario) -> Conditions:
    """Today's layout with today's stock, unless the measurement names an earlier layout."""
    today, measured = scenario.layout or Layout(), scenario.measured
    if measured and measured.layout is not None:
        shares = None if measured.order_shares is None else np.array(measured.order_shares) / sum(measured.order_shares)
        return Conditions(measured.layout, shares, placement=measured.placement)
    if (stock := _lines_by_position(scenario)) is None:
        return Conditions(today)

    (lines, totes), ends = stock, scenario.rack.zone_ends(today)
    zones, sizes = zone_grid(ends).ravel(), zone_sizes(ends)
    shares = np.bincount(zones, lines.ravel()) / lines.sum()
    fills = np.bincount(zones, totes.ravel()) / (sizes * scenario.rack.position_slots)

    # The simulator spreads a zone's totes evenly. The estimate tells what their real places change.
    bands, policy = zone_bands(scenario, today), policy_of(scenario)
    real = np.bincount(bands.ravel(), lines.ravel()) / lines.sum()
    even = np.bincount(bands.ravel(), (shares / sizes)[zones]).astype(float)
    as_placed, as_spread = (policy.estimate(scenario, banded_layout(bands), each) for each in (real, even))
    if today.zones == 1:
        return Conditions(today, placement=as_placed / as_spread)
    return Conditions(today, shares, fills, as_placed / as_spread)


def _lines_by_position(scenario: Scenario) -> tuple[Floats, Floats] | None:
    """The expected lines and the totes at each position, tiers × ranks. None unless a stock file shows the places."""
    orders, rack = scenario.demand, scenario.rack
    if not isinstance(orders, Orders) or orders.stock_list is None:
        return None
    try:
        placed = place_stock(orders.stock_list, rack)
    except InputError:  # the scenario's warnings say that the locations cannot be read
        return None
    ranked = ranking(scenario)
    rank_of = {sku: rank for rank, sku in enumerate(ranked.skus.tolist())}
    ranks = np.array([rank_of[sku] for sku in placed.sku.tolist()], dtype=np.int64)
    per_entry = ranked.expected[ranks] / np.bincount(ranks)[ranks]  # a SKU's totes share its lines evenly
    if not per_entry.any():
        return None
    tiers, columns = placed.slots[:, 1] - 1, placed.slots[:, 2] - 1
    positions, shape = tiers * rack.columns + scenario.stations.rank[columns], (rack.tiers, rack.columns)
    lines = np.bincount(positions[placed.tote], per_entry, math.prod(shape))
    totes = np.bincount(positions, minlength=math.prod(shape))
    return lines.reshape(shape).astype(float), totes.reshape(shape).astype(float)
