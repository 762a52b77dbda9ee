"""SKUs that an override fixes to a zone."""

import numpy as np
from numpy.typing import NDArray

from rackzone.errors import InputError
from rackzone.forecast.ranking import Ranking
from rackzone.messages import Message, flag
from rackzone.values.layout import MAX_ZONES
from rackzone.values.orders import Orders
from rackzone.values.scenario import Scenario


def wanted_zones(scenario: Scenario, zones: int) -> dict[str, int]:
    """The zone that each overridden SKU is fixed to, counted from 0 at the lift. An unknown zone name is refused."""
    overrides = scenario.demand.overrides if isinstance(scenario.demand, Orders) else None
    names, wanted = [chr(ord("A") + zone) for zone in range(zones)], {}
    for sku, name in overrides.zones.items() if overrides else ():
        if overrides and (letter := name.strip().upper()) not in names:
            row = f"row {overrides.rows[sku]:,}: " if sku in overrides.rows else ""
            problem = f"{row}SKU {sku!r} is fixed to zone {name!r}, but there is no such zone."
            raise InputError(Message(problem, f"Use one of: {', '.join(names)}.", file=overrides.file))
        wanted[sku] = names.index(letter)
    return wanted


def fixed_zones(scenario: Scenario, ranked: Ranking, names: list[str], slots: NDArray[np.int64]) -> NDArray[np.int64]:
    """The zone that each SKU is fixed to, hottest SKU first. It is -1 where the SKU is not fixed.

    A search may end with fewer zones than the overrides name. The last zone then stands in for the missing ones.
    """
    wanted = wanted_zones(scenario, MAX_ZONES)
    if not wanted:
        return np.full(len(ranked.skus), -1)
    zones = np.minimum([wanted.get(sku, -1) for sku in ranked.skus], len(names) - 1)
    totes = np.bincount(zones[zones >= 0], ranked.space[zones >= 0], len(names))
    for zone in np.flatnonzero(totes > slots):
        problem = f"{totes[zone]:,.0f} totes are fixed to zone {names[zone]}, which has room for {slots[zone]:,}."
        raise InputError(Message(problem, "Fix fewer SKUs there, or draw it larger.", flag("demand.overrides")))
    return zones
