"""Random tenders, and the plain way to answer one: list every design and optimise it. This is the twin of `design`."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import rackzone as rz
from studies.aisles import random_aisle


class Listed(NamedTuple):
    """One design, worked out without any help from `design`."""

    price: float
    shuttles: int
    lifts: int
    offer: str
    aisles: int
    tiers: int
    scenario: rz.Scenario

    @property
    def cost(self) -> tuple[float, int, int]:
        return self.price, self.shuttles, self.lifts


def every_design(scenario: rz.Scenario) -> list[Listed]:
    """All designs in the hall, with the cheapest first. The tender must limit the length, height and width."""
    designs = (each for offer in scenario.design.offers for each in _sizes(scenario, offer))
    return sorted(designs, key=lambda each: each.cost)


def _sizes(scenario: rz.Scenario, offer: rz.Offer) -> Iterator[Listed]:
    tender, offered = scenario.design, scenario.with_values(offer.values)
    rack, price = offered.rack, {"aisle": 0, "lift": 0, "shuttle": 0, "slot": 0} | offer.prices
    lifts = len(offered.lift.after_columns) * (1 if offered.lift.shared else 2)
    for aisles in range(1, int(tender.max_width / offer.width + 1e-9) + 1):
        for tiers in range(1, int(tender.max_height / rack.tier_pitch + 1e-9) + 1):
            column_slots = 2 * rack.depth * aisles * tiers
            columns = math.ceil(tender.slots / column_slots / rack.bay_columns) * rack.bay_columns
            if columns * rack.column_pitch > tender.max_length + 1e-9:
                continue
            sized = offered.with_values({"rack.aisles": aisles, "rack.tiers": tiers, "rack.columns": columns})
            between = sum(after not in (0, columns) for after in sized.stations.after)
            if (columns + between) * rack.column_pitch <= tender.max_length + 1e-9:
                machines = aisles * (price["aisle"] + lifts * price["lift"] + tiers * price["shuttle"])
                total = machines + column_slots * columns * price["slot"]
                yield Listed(total, aisles * tiers, aisles * lifts, offer.name, aisles, tiers, sized)


def random_tender(random: np.random.Generator, slots: int, offers: int = 3, priced: bool = True) -> rz.Scenario:
    """Random drives and demand, and offers that differ in speed, depth, bays and lifts. The prices are made up.

    The hall holds about three times the slots, and the throughput needed takes two to four aisles.
    """
    aisle = random_aisle(random).with_values({"rack.io_height": 0.0, "shuttle.depth_time": 1.0, "rack.fill": 0.8})
    if random.random() < 0.5:
        aisle = aisle.with_values({"demand.curve.orders": round(random.uniform(0.5, 0.85), 2)})
    tiers, aisles = int(random.integers(10, 17)), 5
    tender = rz.Tender(
        slots=slots,
        throughput=round(random.uniform(2, 4) * rz.evaluate(aisle.with_values(_size(slots, 3, tiers))).throughput),
        max_length=round(3 * slots / (2 * aisles * tiers) * aisle.rack.column_pitch, 1),
        max_height=round(tiers * aisle.rack.tier_pitch, 1),
        max_width=2.4 * aisles,
        offers=[_random_offer(random, aisle, f"Offer {number + 1}", priced) for number in range(offers)],
    )
    return replace(aisle, design=tender)


def _size(slots: int, aisles: int, tiers: int) -> dict[str, int]:
    return {"rack.tiers": tiers, "rack.columns": math.ceil(slots / (2 * aisles * tiers))}


def _random_offer(random: np.random.Generator, aisle: rz.Scenario, name: str, priced: bool) -> rz.Offer:
    depth, speed = int(random.choice([1, 1, 2])), random.uniform(0.8, 1.5)
    values = {
        "rack.depth": depth,
        "rack.bay_columns": int(random.choice([1, 1, 4])),
        "shuttle.speed": aisle.shuttle.speed * speed,
        "lift.totes": int(random.choice([1, 1, 2])),
        "lift.after_columns": [[0], [0], ["50%"]][random.integers(3)],
        "lift.shared": bool(random.random() < 0.2),
    }
    prices = {
        "aisle": int(random.integers(20_000, 60_000)),
        "lift": int(random.integers(40_000, 60_000)) + 15_000 * values["lift.totes"],
        "shuttle": int(14_000 * speed) + 2_000 * depth,
        "slot": int(random.integers(15, 30)),
    }
    return rz.Offer(name=name, width=1.1 + 1.3 * depth, values=values, prices=prices if priced else {})
