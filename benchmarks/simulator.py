"""The compiled simulator against the tests' SimPy models, and searches with several stations, on one core."""

import functools
from dataclasses import replace
from pathlib import Path

import rackzone as rz
from benchmarks.timing import Row, best_times, ratio
from studies.aisles import reference
from tests import tote_aisle
from tests.simpy_aisle import Aisle


def several_stations(repeats: int) -> list[Row]:
    """Both aisles have the same rack and the same controller, with 50 open totes for each station."""
    rows = []
    for policy in ("reroute", "wait", "turn-away"):
        searches = []
        for after_columns in ([25, 75, 125, 175], [0]):
            controller = rz.Controller(lift_policy=policy, open_totes=50 * len(after_columns))
            aisle = replace(reference(), controller=controller).with_values({"lift.after_columns": after_columns})
            searches.append(functools.partial(rz.optimize, aisle, jobs=1))
            searches[-1]()  # loads the kernels
        rows.append(
            (f"`optimize` under {policy}, four stations against one", ratio(*best_times(*searches, repeats=repeats)))
        )
    return rows


def run(quick: bool) -> list[Row]:
    few, many, repeats = (20_000, 200_000, 1) if quick else (40_000, 5_000_000, 3)
    aisle, papers, rows = reference(), rz.Layout([(114, 14), (114, 35)]), []
    cases = [(policy, papers) for policy in ("turn-away", "wait", "reroute")]
    # The twin's time depends on the layout: it searches longer for a lane where buffers are often full.
    cases += [("reroute", rz.Layout()), ("reroute", rz.Layout([(134, 12), (191, 21)]))]
    for policy, layout in cases:
        plain = tote_aisle.Aisle(aisle, layout, 50, 0) if policy == "reroute" else Aisle(aisle, layout, policy, 0)
        stated = aisle.with_values({"controller.lift_policy": policy, "controller.open_totes": 50})
        compiled = functools.partial(rz.simulate, stated, layout, cycles=many, jobs=1)
        plain.run(1_000)
        assert abs(plain.run(few)[0] / compiled().throughput - 1) < 0.02
        theirs, ours = best_times(functools.partial(plain.run, few), compiled, repeats=repeats)
        rows.append((f"a simulated cycle, {policy}, {layout}, against SimPy", ratio(theirs / few, ours / many)))

    # Slow shuttles keep nearly all of them riding, which fills the event queue.
    racks = [reference(tiers=tiers, tier_pitch=0.001, columns=20 * tiers) for tiers in (1000, 10)]
    jobs = (functools.partial(rz.simulate, rack, cycles=many, jobs=1) for rack in racks)
    tall, low = best_times(*jobs, repeats=repeats)
    orders = rz.read_orders(Path(rz.__file__).parent / "examples" / "synthetic_orders.csv")
    timed = replace(aisle, demand=orders).under("reroute", 50)[0]
    search = functools.partial(rz.optimize, timed, prove=False, jobs=1)
    replay, searching = best_times(
        functools.partial(rz.replay, timed, search().layout, jobs=1), search, repeats=repeats
    )
    return [
        *rows,
        *several_stations(repeats),
        ("a replayed day with its headroom, against `optimize --no-prove`", ratio(searching, replay)),
        ("a simulated cycle, 1,000 busy tiers against 10", ratio(tall / many, low / many)),
    ]
