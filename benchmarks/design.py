"""`design` against optimising each design, against Optuna's NSGA-II, and against one `optimize`. All on one core."""

import functools
import math
import statistics
import time
from collections.abc import Callable
from dataclasses import replace
from importlib import resources

import numpy as np
import optuna

import rackzone as rz
from benchmarks.timing import Row, ratio
from studies.tenders import Listed, every_design

CURVE = {"demand.curve.orders": 0.8}
REROUTE = {"controller.lift_policy": "reroute", "controller.open_totes": 50}
_MORE_OFFERS = {  # each with its values, and the made-up prices of a lift and a shuttle
    "Middle": ({"lift.after_columns": ["50%"]}, 64_000, 16_000),
    "Shared": ({"lift.shared": True, "lift.totes": 2}, 80_000, 15_000),
    "Buffered": ({"rack.buffer_places": 3, "shuttle.acceleration": 3}, 58_000, 18_000),
}


def three_offers() -> rz.Scenario:
    return rz.load_scenario(str(resources.files("rackzone") / "examples" / "tender.toml"))


def six_offers(quick: bool) -> rz.Scenario:
    example = three_offers()
    more = [
        rz.Offer(
            name=name, width=2.4, values=values, prices={"aisle": 40_000, "lift": lift, "shuttle": cart, "slot": 22}
        )
        for name, (values, lift, cart) in _MORE_OFFERS.items()
    ]
    needs = {"slots": 60_000, "throughput": 3_600, "max_length": 150, "max_height": 20, "max_width": 36}
    if quick:
        needs = {"slots": 4_000, "throughput": 600, "max_length": 40, "max_height": 5, "max_width": 8}
    return replace(example, design=rz.Tender(**needs, offers=[*example.design.offers, *more]))


def cpu_seconds(job: Callable[..., object], *arguments: object, **settings: object) -> float:
    start = time.process_time()
    job(*arguments, **settings)
    return time.process_time() - start


def against_each(what: str, scenario: rz.Scenario, sample: int, **settings: object) -> Row:
    """A random sample of the designs stands for optimising them all."""
    designs = every_design(scenario)
    chosen = [designs[n].scenario for n in np.random.default_rng(0).choice(len(designs), sample, replace=False)]
    rz.design(scenario, jobs=1, **settings)  # loads the kernels
    each = statistics.fmean(cpu_seconds(rz.optimize, aisle, jobs=1, **settings) for aisle in chosen)
    ours = cpu_seconds(rz.design, scenario, jobs=1, **settings)
    label = f"six offers, {len(designs):,} designs, {what}: against optimising each, from a sample of {sample}"
    return label, ratio(each * len(designs), ours)


def nsga_prices(scenario: rz.Scenario, deadlines: tuple[float, ...], seed: int) -> list[float]:
    """The cheapest passing price that NSGA-II has found by each deadline.

    It minimises the price, and ranks the designs that fail behind all others, by how far they fall short. A design
    outside the hall costs it no search, none is searched twice, and the searches do without their proof.
    """
    tender, listed = scenario.design, every_design(scenario)
    designs = {(each.offer, each.aisles, each.tiers): each for each in listed}
    most_aisles, most_tiers = max(each.aisles for each in listed), max(each.tiers for each in listed)
    start, passed = time.process_time(), []

    @functools.cache
    def shortfall(design: Listed) -> float:
        found = rz.optimize(design.scenario, simulate=False, prove=False, jobs=1)
        if found.system_throughput >= tender.throughput:
            passed.append((time.process_time() - start, design.price))
        return 1 - found.system_throughput / tender.throughput

    study = optuna.create_study(sampler=optuna.samplers.NSGAIISampler(population_size=20, seed=seed))
    while time.process_time() - start < deadlines[-1]:
        trial = study.ask()
        offer = trial.suggest_categorical("offer", [offer.name for offer in tender.offers])
        design = designs.get(
            (offer, trial.suggest_int("aisles", 1, most_aisles), trial.suggest_int("tiers", 1, most_tiers))
        )
        short = shortfall(design) if design else 1.0
        study.tell(trial, design.price if short <= 0 else listed[-1].price * (1 + short))
    return [min((price for at, price in passed if at <= deadline), default=math.inf) for deadline in deadlines]


def against_nsga(scenario: rz.Scenario, seeds: int, longer: int) -> list[Row]:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    start = time.process_time()
    best = rz.design(scenario, simulate=False, jobs=1).best.price
    took = time.process_time() - start
    runs = [nsga_prices(scenario, (took, longer * took), seed) for seed in range(seeds)]
    labels = ("in the same time", f"in {longer} times that")
    return [
        (f"… NSGA-II's price above ours {label}, by seed", ", ".join(f"{price / best - 1:+.1%}" for price in prices))
        for label, prices in zip(labels, zip(*runs, strict=True), strict=True)
    ]


def against_one(what: str, scenario: rz.Scenario) -> Row:
    best = replace(rz.design(scenario, jobs=1).best.scenario, layout=None)
    rz.optimize(best, jobs=1)  # both have now loaded their kernels
    times = cpu_seconds(rz.design, scenario, jobs=1), cpu_seconds(rz.optimize, best, jobs=1)
    return f"three offers, {what}: time against one `optimize` of the best design", ratio(*times)


def run(quick: bool) -> list[Row]:
    six, three = six_offers(quick), three_offers()
    rows = [against_each("a curve, by the formula", six.with_values(CURVE), 2 if quick else 30, simulate=False)]
    rows += against_nsga(six.with_values(CURVE), 1 if quick else 3, 2 if quick else 10)
    if quick:
        return rows
    rows += [against_each("three classes, by the formula", six, 100, simulate=False)]
    rows += [against_each("three classes, under reroute", six.with_values(REROUTE), 15)]
    cases = {"the example": {}, "a curve": CURVE, "under reroute": REROUTE}
    return rows + [against_one(what, three.with_values(values)) for what, values in cases.items()]
