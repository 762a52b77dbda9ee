"""A short name for an aisle and its demand, so that stored work is never mixed with another's."""

import hashlib
import json
from typing import Any

import numpy as np

from rackzone.values.demand import Classes, Curve
from rackzone.values.orders import Orders
from rackzone.values.rack import NAMING_KEYS
from rackzone.values.scenario import Scenario


def describe(scenario: Scenario) -> dict[str, Any]:
    """The values that decide a throughput, by their keys in the scenario file. Orders appear as a digest."""
    values = {
        f"{name}.{key}": value for name, section in scenario.sections.items() for key, value in section.stated().items()
    }
    if scenario.measured:
        values |= {f"measured.{key}": value for key, value in scenario.measured.stated().items()}
    demand = scenario.demand
    idle = (*(f"rack.{key}" for key in NAMING_KEYS), *(() if isinstance(demand, Orders) else ("upkeep.",)))
    values = {key: value for key, value in values.items() if not key.startswith(idle)}
    if isinstance(demand, Classes):
        values["demand"] = [[round(share, 12) for share in shares] for shares in (demand.slots, demand.orders)]
    elif isinstance(demand, Curve):
        values["demand"] = [demand.slots, demand.orders]
    else:
        values["demand"] = digest([demand.lines.tolist(), demand.space.tolist(), *_forecast_from(scenario, demand)])
    described: dict[str, Any] = json.loads(json.dumps(values))  # as it comes back from storage
    return described


def _forecast_from(scenario: Scenario, orders: Orders) -> list[Any]:
    """What decides the demand curve beside lines and totes: overrides, dates and the count of stored totes.

    The dates enter as a sum per SKU, so that the order of the rows does not matter.
    """
    found: list[Any] = [sorted(orders.overrides.likes.items())] if orders.overrides else []
    if scenario.upkeep and (history := orders.history):
        days = history.day * (1 if history.lines is None else history.lines)
        found.append(np.bincount(history.sku, days).round(3).tolist())
    return found + ([] if orders.stored is None or scenario.rack.max_fill is None else [orders.stored])


def fingerprint(scenario: Scenario, *more: Any) -> str:
    """Twelve hex digits that change with the aisle, the demand or any of `more`."""
    return digest([describe(scenario), more])


def digest(value: Any) -> str:
    """Twelve hex digits for any JSON value."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:12]
