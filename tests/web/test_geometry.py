"""Whatever the page makes of a layout, the library accepts it and draws it alike."""

import json
import random

import rackzone as rz
from rackzone.values.stations import place_stations
from rackzone.web.replies import rack_reply

WALK = """async ([rack, steps]) => {
  const { ends, fitted, moved, reach, sketch, split, without } = await import("./geometry.js");
  const covered = (length) => rack.sides.flatMap((side) => {
    const { after } = rack.stations[side.station];
    return Array.from({ length: reach(side, length) }, (_, k) => (side.direction > 0 ? after + 1 + k : after - k));
  });
  let layout = fitted(sketch(rack), rack);
  return steps.map(([what, share, corner]) => {
    const k = Math.floor(share * layout.rectangles.length);
    if (what === "split") layout = (layout.rectangles.length < 11 && split(layout, rack)) || layout;
    else if (layout.rectangles.length) layout = what === "move" ? moved(layout, k, corner, rack) : without(layout, k);
    return JSON.stringify([layout.rectangles, ends(layout, rack), covered(layout.rectangles[0]?.[0] ?? 0)]);
  });
}"""


def test_random_edits_stay_nested_and_on_bays_around_any_lifts(tab, aisle):
    draw, counts = random.Random(0), set()
    for _ in range(40):
        tiers, columns = draw.choice([1, 2, 7, 40]), draw.choice([1, 3, 50, 203])
        values = {"tiers": tiers, "columns": columns, "bay_columns": min(draw.choice([1, 4, 9]), columns)}
        values |= {"zones_from": "io", "io_height": draw.uniform(-1, 0.5 * tiers)}
        rack = rz.Rack(**dict(aisle.rack) | values)
        places = draw.choice([[0], ["100%"], ["30%"], [0, "100%"], ["25%", "60%", "60%"]])
        stations = place_stations(rack, rz.Lift(**dict(aisle.lift) | {"after_columns": places}))
        steps = [
            (what, draw.random(), [draw.uniform(-0.2, 1.2) * size for size in (columns, tiers)])
            for what in draw.choices(["move", "split", "remove"], [6, 2, 1], k=30)
        ]
        for rectangles, ends, covered in map(json.loads, tab.evaluate(WALK, [rack_reply(rack, stations), steps])):
            assert rack.zone_ends(rz.Layout(rectangles)).tolist() == ends
            assert all(length in stations.bay_lengths for length, _ in rectangles)
            runs = stations.runs(rectangles[0][0]) if rectangles else ()
            assert sorted(covered) == [column for first, last in runs for column in range(first, last + 1)]
            counts.add(len(rectangles))
    assert counts >= set(range(7))
