// One aisle from the side, with each tote in the colour of the zone that it belongs in.
import { fill, html, svg } from "./dom.js";
import { alongTheRack, outlines } from "./rack.js";
import { ask, attempt } from "./server.js";
import { asShown, kept, known, setup } from "./state.js";

const OTHER_SLOTS = { "-1": ["#ffffff", "Free"], "-2": ["#9aa3ad", "Blocked, or taken otherwise"] };

/** The code that is taken to be nearest the lift, or furthest from it, at its place in the rack. */
function marker({ code, tier, column }, { tiers, columns }) {
  const [across, up] = [(column - 0.5) / columns, (tier - 0.5) / tiers];
  const style = {
    [across < 0.5 ? "left" : "right"]: `${100 * Math.min(across, 1 - across)}%`,
    [up < 0.5 ? "bottom" : "top"]: `${100 * Math.min(up, 1 - up)}%`,
  };
  return html("span", { class: "marker", style }, code);
}

function view(title, rows, layout, colours, ends) {
  const canvas = html("canvas", {
    width: rows[0].length,
    height: rows.length,
    role: "img",
    "aria-label": `The totes ${title.toLowerCase()}`,
  });
  const brush = canvas.getContext("2d");
  rows.toReversed().forEach((row, y) => {
    row.forEach((zone, x) => {
      brush.fillStyle = colours[zone] ?? OTHER_SLOTS[zone][0];
      brush.fillRect(x, y, 1, 1);
    });
  });
  const { columns, tiers, stations } = kept.rack;
  const { edge, station } = alongTheRack(kept.rack, 0, 1, 0);
  const edges = outlines(layout, kept.rack, { edge, y: (tier) => tiers - tier });
  const zones = svg(
    "svg",
    { viewBox: `0 0 ${columns} ${tiers}`, preserveAspectRatio: "none", "aria-hidden": "true" },
    ["halo", null].map((look) => edges.map((d) => svg("path", { class: look, d }))),
    stations.map((_, k) => svg("path", { class: "lift", d: `M${station(k)},0V${tiers}` })),
  );
  const markers = ends.map((end) => marker(end, kept.rack));
  return html("div", {}, html("h3", {}, title), html("div", { class: "stock-view" }, canvas, zones, markers));
}

/** The two codes that are marked are those of the first aisle. */
function beforeAndAfter({ stock, layout, zones, aisle }) {
  const ends = aisle === 1 ? known.aisle.codes.ends : [];
  return ["Today", "After the moves"].map((title, k) =>
    view(title, stock[k], layout, setup.colours[zones.length], k ? [] : ends),
  );
}

/** The server draws one aisle at a time, as a site may have a thousand. */
function aisleChoice(aisles, pictures) {
  const change = attempt(async ({ target }) => {
    const found = await ask("moves", { ...asShown(), aisle: Number(target.value) });
    if (found.aisle === Number(target.value)) fill(pictures, beforeAndAfter(found));
  });
  const options = aisles.map(({ name }, k) => html("option", { value: k + 1 }, name));
  return html("label", {}, "Aisle ", html("select", { id: "drawn-aisle", change }, options));
}

export function stockViews(found) {
  const { zones, aisles } = found;
  const colours = setup.colours[zones.length];
  const swatch = (background, name) => html("span", {}, html("span", { class: "swatch", style: { background } }), name);
  const pictures = html("div", { class: "stock-views" }, beforeAndAfter(found));
  return [
    aisles.length > 1 && aisleChoice(aisles, pictures),
    pictures,
    html(
      "p",
      { class: "key quiet" },
      zones.map((name, zone) => swatch(colours[zone], zone ? name : `Belongs in ${name}`)),
      Object.values(OTHER_SLOTS).map((each) => swatch(...each)),
      "A black bar is a lift.",
    ),
  ];
}
