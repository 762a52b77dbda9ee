"""Whatever the page makes of a layout, the library accepts it and draws it alike."""

import random

import rackzone as rz
from rackzone.web.replies import rack_reply

WALK = """async ([rack, steps]) => {
  const { ends, fitted, moved, sketch, split, without } = await import("./geometry.js");
  let layout = fitted(sketch(rack), rack);
  return steps.map(([what, share, corner]) => {
    const k = Math.floor(share * layout.rectangles.length);
    if (what === "split") layout = (layout.rectangles.length < 11 && split(layout, rack)) || layout;
    else if (layout.rectangles.length) layout = what === "move" ? moved(layout, k, corner, rack) : without(layout, k);
    return [layout.rectangles, ends(layout, rack)];
  });
}"""


def test_random_edits_stay_nested_and_on_bays(tab, aisle):
    draw, counts = random.Random(0), set()
    for _ in range(40):
        tiers, columns = draw.choice([1, 2, 7, 40]), draw.choice([1, 3, 50, 203])
        values = {"tiers": tiers, "columns": columns, "bay_columns": min(draw.choice([1, 4, 9]), columns)}
        values |= {"zones_from": "io", "io_height": draw.uniform(-1, 0.5 * tiers)}
        rack = rz.Rack(**dict(aisle.rack) | values)
        steps = [
            (what, draw.random(), [draw.uniform(-0.2, 1.2) * size for size in (columns, tiers)])
            for what in draw.choices(["move", "split", "remove"], [6, 2, 1], k=30)
        ]
        for rectangles, ends in tab.evaluate(WALK, [rack_reply(rack), steps]):
            assert rack.zone_ends(rz.Layout(rectangles)).tolist() == ends
            assert all(length % rack.bay_columns == 0 or length == columns for length, _ in rectangles)
            counts.add(len(rectangles))
    assert counts >= set(range(7))
