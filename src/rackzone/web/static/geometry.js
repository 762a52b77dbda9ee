// Layouts as the scenario file has them: { rectangles: [[length, height], …] } or { boundaries: [[…], …] }.

export const UNZONED = { rectangles: [] };

export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
export const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
export const zoneCount = (layout) => 1 + (layout.rectangles ?? layout.boundaries[0]).length;

export function words(layout) {
  if (!layout.rectangles) return "free shape";
  return layout.rectangles.map((corner) => corner.join("×")).join(", ") || "no zoning";
}

/** What is left of a layout in this rack. */
export function fitted(layout, rack) {
  if (!layout.rectangles) {
    const fits = layout.boundaries.length === rack.tiers && layout.boundaries.flat().every((x) => x <= rack.columns);
    return fits ? layout : UNZONED;
  }
  const whole = [rack.columns, rack.tiers];
  const cut = layout.rectangles.map((corner) => corner.map((size, axis) => Math.min(size, whole[axis])));
  return { rectangles: cut.filter((corner, k) => !same(corner, cut[k + 1] ?? whole)) };
}

/** The length of each zone on each tier, bottom first. A length counts the columns that are nearest to a lift. */
export function ends(layout, rack) {
  if (!layout.rectangles) return layout.boundaries.map((row) => [...row, rack.columns]);
  const rows = [];
  rack.order.forEach((tier, rank) => {
    rows[tier] = [...layout.rectangles.map(([length, height]) => (rank < height ? length : 0)), rack.columns];
  });
  return rows;
}

/**
 * For each height from 1, where its corner is drawn and where the pointer asks for it, in tiers from the floor.
 * The corner is on the side of the I/O point that has more tiers. A tier added on the other side does not move it,
 * so that height lies half a tier further out.
 */
export function cornerLevels(rack) {
  const first = rack.order[0];
  const outward = 2 * first <= rack.tiers ? 1 : -1;
  let edge = outward > 0 ? first : first + 1;
  let asked = edge;
  return rack.order.map((tier) => {
    const moves = (tier - first) * outward >= 0;
    edge += moves ? outward : 0;
    asked = moves ? edge : (asked + edge + outward) / 2;
    return { drawn: edge, asked };
  });
}

export const neighbours = (rectangles, k, rack) => [
  rectangles[k - 1] ?? [0, 0],
  rectangles[k + 1] ?? [rack.columns, rack.tiers],
];

/** How many of these rising numbers are below `limit`. */
function countBelow(rising, limit) {
  let [low, high] = [0, rising.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rising[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** How many columns of one side of a station a zone of this length covers. */
export const reach = (side, length) => countBelow(side.ranks, length);

/** The length of the zone that reaches this many columns from every station. */
export const lengthAt = (columns, { sides }) =>
  sides.reduce((sum, { ranks }) => sum + clamp(columns, 0, ranks.length), 0);

/** The side on which corners are dragged: the longest, since every length shows there. */
export const mainSide = ({ sides }) =>
  sides.reduce((longest, side) => (side.ranks.length >= longest.ranks.length ? side : longest));

export const endsAtBay = (length, { lengths }) => !length || lengths[countBelow(lengths, length)] === length;

/** Of the lengths from `least` to `most` that end at whole bays, the nearest to `length`; null if there is none. */
function snapped(length, least, most, { lengths }) {
  const next = countBelow(lengths, clamp(length, least, most));
  const allowed = [lengths[next - 1], lengths[next]].filter((end) => end >= least && end <= most);
  return allowed.sort((one, other) => Math.abs(one - length) - Math.abs(other - length))[0] ?? null;
}

/** The layout with corner k as near to [length, height] as bays and nesting allow. */
export function moved(layout, k, [length, height], rack) {
  const [inner, outer] = neighbours(layout.rectangles, k, rack);
  const corner = [
    snapped(length, Math.max(inner[0], 1), outer[0], rack) ?? layout.rectangles[k][0],
    clamp(Math.round(height), Math.max(inner[1], 1), outer[1]),
  ];
  return same(corner, inner) || same(corner, outer) ? layout : { rectangles: layout.rectangles.with(k, corner) };
}

/** Something to improve on: the example's classes, in the proportions of whatever rack is typed. */
export function sketch(rack) {
  const corner = (share) => [
    snapped(share * rack.columns, 1, rack.columns, rack),
    Math.max(Math.round(share * rack.tiers), 1),
  ];
  return { rectangles: [corner(0.45), corner(0.71)] };
}

/** The length that lies this many ends of bays further on, or back. */
export function stepped(length, bays, { lengths }) {
  const from = bays > 0 ? countBelow(lengths, length + 1) - 1 : countBelow(lengths, length);
  return lengths[clamp(from + bays, 0, lengths.length - 1)];
}

/** The layout with its largest zone cut in two; null if none has room. */
export function split(layout, rack) {
  const corners = [[0, 0], ...layout.rectangles, [rack.columns, rack.tiers]];
  const area = (k) => corners[k][0] * corners[k][1];
  const zones = [...corners.keys()].slice(0, -1).sort((a, b) => area(b + 1) - area(b) - (area(a + 1) - area(a)));
  for (const k of zones) {
    const [inner, outer] = [corners[k], corners[k + 1]];
    const doubled = { rectangles: layout.rectangles.toSpliced(k, 0, outer) };
    const cut = moved(doubled, k, [(inner[0] + outer[0]) / 2, (inner[1] + outer[1]) / 2], rack);
    if (cut !== doubled) return cut;
  }
  return null;
}

/** The layout without zone k, whose slots go to the zone behind it, or for the last to the one before. */
export const without = ({ rectangles }, k) => ({
  rectangles: rectangles.toSpliced(Math.min(k, rectangles.length - 1), 1),
});
