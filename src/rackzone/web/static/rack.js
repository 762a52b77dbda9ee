// The rack from the side, with its zones and each tier's load. corners.js adds what can be dragged.
import { drawCorners } from "./corners.js";
import { $, fill, redraw, svg } from "./dom.js";
import { busyOf, onScreen } from "./figures.js";
import { number } from "./format.js";
import { clamp, ends, endsAtBay, mainSide, reach, same, zoneCount } from "./geometry.js";
import { isFaulty, isSketch, kept, known, onChange, setup, shown, work } from "./state.js";

const MARGIN = { left: 30, top: 24, bottom: 34, gap: 26 }; // px
const LIFT = 18; // px
const STATION = LIFT + 6; // px

const picture = $("#rack");
const [zones, loads, corners] = [svg("g"), svg("g"), svg("g")];
picture.append(zones, loads, corners);

let room = {}; // kept, since measuring it in a drag would lay the page out twice

/**
 * Where things lie along a rack that starts at `left`, with columns and stations of these widths.
 * `x` gives the middle of a real column, `station` a station's middle, and `edge` the end of a zone on one side.
 */
export function alongTheRack(rack, left, column, gap) {
  const station = (k) => left + rack.stations[k].after * column + (k + 0.5) * gap;
  return {
    station,
    x: (c) => left + (c - 0.5) * column + gap * rack.stations.filter(({ after }) => after < c).length,
    edge: (side, length) => station(side.station) + side.direction * (gap / 2 + reach(side, length) * column),
  };
}

function frameOf(rack) {
  const { width, height } = room;
  const bars = Math.min(110, width / 8);
  const [left, top, right, bottom] = [MARGIN.left, MARGIN.top, width - bars - MARGIN.gap, height - MARGIN.bottom];
  const column = (right - left - STATION * rack.stations.length) / rack.columns;
  const tier = (bottom - top) / rack.tiers;
  const along = alongTheRack(rack, left, column, STATION);
  return { left, top, right, bottom, width, bars, column, tier, ...along, y: (t) => bottom - t * tier };
}

/** Round numbers up to `most`, at least `apart` apart. */
function ticks(most, apart) {
  const power = 10 ** Math.floor(Math.log10(Math.max(apart, 1)));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= apart);
  return Array.from({ length: Math.floor(most / step) }, (_, k) => (k + 1) * step);
}

const text = (x, y, anchor, words, more = {}) =>
  svg("text", { x, y, "text-anchor": anchor, "dominant-baseline": "central", ...more }, words);

/** The outline of a length per tier, measured from `x(0)`. */
const stairs = (lengths, x, y) =>
  `M${x(0)},${y(0)}${lengths.map((length, tier) => `H${x(length)}V${y(tier + 1)}`).join("")}H${x(0)}Z`;

/** The runs of tiers that are zoned alike. */
function areasOf(rows) {
  const areas = [];
  rows.forEach((row, tier) => {
    if (same(row, areas.at(-1)?.row)) areas.at(-1).high = tier + 1;
    else areas.push({ row, low: tier, high: tier + 1 });
  });
  return areas;
}

/** A zone's name, in the middle of the roomiest box that the zone holds. */
function label(areas, zone, name, ink, side, frame) {
  let best = { room: 0 };
  areas.forEach(({ low }, first) => {
    let [start, end] = [0, Infinity];
    for (const { row, high } of areas.slice(first)) {
      [start, end] = [Math.max(start, row[zone - 1] ?? 0), Math.min(end, row[zone])];
      const [near, far] = [start, end].map((length) => frame.edge(side, length));
      const room = Math.min((side.direction * (far - near)) / (11 * name.length + 6), ((high - low) * frame.tier) / 17);
      if (room > best.room) best = { room, x: (near + far) / 2, y: frame.y((low + high) / 2) };
    }
  });
  return best.room >= 1 && text(best.x, best.y, "middle", name, { class: "name", color: ink });
}

function shelves(rack, { left, right, top, bottom, column, tier, x, y }) {
  const levels = tier >= 6 ? ticks(rack.tiers - 1, 1).map((t) => `M${left},${y(t)}H${right}`) : [];
  const bays = ticks((rack.columns - 1) / rack.bay, 1);
  const posts = column * rack.bay >= 8 ? bays.map((k) => `M${x(k * rack.bay) + column / 2},${top}V${bottom}`) : [];
  return svg("path", { class: "shelves", d: [...levels, ...posts].join("") });
}

function lifts(rack, { top, bottom, station, y }) {
  const io = clamp(y(rack.io + 0.5), top + 7, bottom - 7);
  const isLow = io > (top + bottom) / 2;
  const middle = Math.abs(io - (top + bottom) / 2) > 55 ? (top + bottom) / 2 : isLow ? top + 45 : bottom - 45;
  return rack.stations.map(({ sets, shared }, k) => {
    const kind = shared ? "shared lift" : "lift";
    const name = sets > 1 ? `${shared ? sets : 2 * sets} ${kind}s` : shared ? "Shared lift" : "Lifts";
    const at = station(k);
    return [
      svg("rect", { class: "lift", x: at - LIFT / 2, y: top, width: LIFT, height: bottom - top, rx: 2 }),
      text(0, 0, "middle", name, { class: "on-lift", transform: `translate(${at},${middle}) rotate(-90)` }),
      svg("path", { class: "on-lift", d: `M${at - 4},${io - 5}l9,5l-9,5z` }, svg("title", {}, "The I/O point")),
    ];
  });
}

function axes(rack, { left, right, top, bottom, column, tier, x, y }) {
  const slots = `${number(rack.slots)} slots${rack.aisles > 1 ? ` in ${rack.aisles} aisles` : ""}`;
  const deep = rack.depth > 1 ? `${rack.depth} deep, ` : "";
  const size = `${number(rack.length, 1)} m long, ${number(rack.height, 1)} m high, ${deep}${slots}`;
  return [
    ticks(rack.tiers, 30 / tier).map((t) => text(left - 3, y(t - 0.5), "end", `${t}`)),
    ticks(rack.columns, 56 / column).map((c) => text(x(c), bottom + 11, "middle", number(c))),
    text(left - 3, top - 12, "end", "Tier"),
    text((left + right) / 2, bottom + 27, "middle", "Column"),
    text(right, top - 12, "end", size),
  ];
}

/** For each zone, the outline of all that it and the zones before it cover, on every side of every station. */
export function outlines(layout, rack, { edge, y }) {
  const rows = ends(layout, rack);
  return rows[0].map((_, zone) => {
    const lengths = rows.map((row) => row[zone]);
    return rack.sides.map((side) => stairs(lengths, (length) => edge(side, length), y)).join("");
  });
}

function drawZones(layout, today, names, rack, frame) {
  const paths = outlines(layout, rack, frame);
  const areas = areasOf(ends(layout, rack));
  return [
    paths.map((d, zone) => svg("path", { d, fill: setup.colours[paths.length][zone] })).reverse(),
    shelves(rack, frame),
    paths.map((d) => svg("path", { class: "edge", d })),
    today &&
      outlines(today, rack, frame)
        .slice(0, -1)
        .map((d) => svg("path", { class: "today", d })),
    names.map((name, zone) => label(areas, zone, name, setup.inks[paths.length][zone], mainSide(rack), frame)),
    lifts(rack, frame),
    axes(rack, frame),
  ];
}

/** The mean load of each area, as far as there is room; the busiest first. */
function loadLabels(shares, rows, estimate, x, { y, top, bottom }) {
  const runs = areasOf(rows).map(({ low, high }) => ({
    share: shares.slice(low, high).reduce((sum, each) => sum + each) / (high - low),
    level: clamp(y((low + high) / 2), top + 7, bottom - 7),
  }));
  const placed = [];
  for (const run of runs.sort((one, other) => other.share - one.share)) {
    if (placed.every(({ level }) => Math.abs(level - run.level) >= 18)) placed.push(run);
  }
  return placed.map(({ share, level }) => {
    const [offset, anchor] = share > 0.5 ? [-4, "end"] : [4, "start"];
    return text(x(share) + offset, level, anchor, `${estimate ? "≈" : ""}${number(100 * share)}%`, { class: "share" });
  });
}

/** `runs` are [tiers, share of time], bottom first. */
function drawLoads(runs, estimate, rows, frame) {
  const { width, bars, top, bottom, y } = frame;
  const left = width - bars;
  const x = (share) => left + share * bars;
  const shares = runs.flatMap(([tiers, share]) => Array(tiers).fill(share));
  return [
    svg("rect", { class: "track", x: left, y: top, width: bars, height: bottom - top }),
    shares.length === rows.length && [
      svg("path", { class: estimate ? "load estimate" : "load", d: stairs(shares, x, y) }),
      loadLabels(shares, rows, estimate, x, frame),
    ],
    text(left, top - 12, "start", "Shuttles are busy"),
    text(left, bottom + 11, "start", "0"),
    text(width, bottom + 11, "end", "100%"),
  ];
}

/** A sentence for zones that were typed or opened, or that were drawn before the bays changed. */
function insideBays(layout, rack, subject) {
  const lengths = layout.rectangles?.map(([length]) => length) ?? layout.boundaries.flat();
  const cutting = [...new Set(lengths.filter((length) => !endsAtBay(length, rack)))];
  const some = `${cutting.slice(0, 3).join(", ")}${cutting.length > 3 ? " and more" : ""}`;
  return cutting.length && `${subject} end inside a bay of ${rack.bay} columns, at ${some}.`;
}

function draw() {
  const [{ rack }, { aisle }] = [kept, known];
  if (!room.width) return;
  const [frame, layout, figures] = [frameOf(rack), shown(), onScreen()];
  const today = !same(kept.today, layout) && kept.today;
  const described = figures.quick?.zones?.length === zoneCount(layout) ? figures.quick.zones : [];
  const names = layout.rectangles?.length === 0 ? [] : described.map((zone) => zone.name);
  const { sides: _, lengths: __, ...facts } = rack; // the long lists follow from the rest
  redraw(zones, [layout, today, names, facts, frame], () => drawZones(layout, today, names, rack, frame));
  const busy = !isFaulty() && busyOf(figures);
  fill(loads, drawLoads(busy?.shuttles ?? [], busy?.estimate, ends(layout, rack), frame));
  drawCorners(corners, layout, rack, frame);
  if (!aisle) return; // the hint says that it is starting
  picture.classList.toggle("behind", !aisle.rack);
  const hints = [
    isFaulty() && "The figures wait for a value to be corrected.",
    !isFaulty() && isSketch() && "A first sketch.",
    work.layout && !same(layout, work.layout) && "The zones are cut to fit this rack.",
    insideBays(layout, rack, "These zones"),
    today && insideBays(today, rack, "Today's zones"),
    layout.rectangles?.length && "Drag a corner, or use the arrow keys.",
    layout.rectangles?.length === 0 && "Add a zone to try one of your own, or press Optimise.",
    today && zoneCount(today) > 1 && "Dashed lines are today's zones.",
  ];
  $("#rack-hint").textContent = hints.filter(Boolean).join(" ") || "A free shape has no corners to drag.";
}

onChange(draw);
new ResizeObserver(() => {
  const box = picture.getBoundingClientRect();
  room = box.width ? box : room;
  draw();
}).observe(picture.parentElement);
