// The rack from the side, with each tote in the colour of the zone that it belongs in.
import { html, svg } from "./dom.js";
import { outlines } from "./rack.js";
import { kept, setup } from "./state.js";

const EMPTY = "#ffffff";

function view(title, rows, layout, colours) {
  const canvas = html("canvas", {
    width: rows[0].length,
    height: rows.length,
    role: "img",
    "aria-label": `The totes ${title.toLowerCase()}`,
  });
  const brush = canvas.getContext("2d");
  rows.toReversed().forEach((row, y) => {
    row.forEach((zone, x) => {
      brush.fillStyle = colours[zone] ?? EMPTY;
      brush.fillRect(x, y, 1, 1);
    });
  });
  const { columns, tiers } = kept.rack;
  const edges = outlines(layout, kept.rack, { x: (column) => column, y: (tier) => tiers - tier });
  const lines = ["halo", null].map((look) => edges.map((d) => svg("path", { class: look, d })));
  const zones = svg(
    "svg",
    { viewBox: `0 0 ${columns} ${tiers}`, preserveAspectRatio: "none", "aria-hidden": "true" },
    lines,
  );
  return html("div", {}, html("h3", {}, title), html("div", { class: "stock-view" }, canvas, zones));
}

export function stockViews({ stock, layout, zones }) {
  const colours = setup.colours[zones.length];
  const swatch = (background, name) => html("span", {}, html("span", { class: "swatch", style: { background } }), name);
  const key = zones.map((name, zone) => swatch(colours[zone], zone ? name : `Belongs in ${name}`));
  return [
    html(
      "div",
      { class: "stock-views" },
      ["Today", "After the moves"].map((title, k) => view(title, stock[k], layout, colours)),
    ),
    html(
      "p",
      { class: "key quiet" },
      key,
      swatch(EMPTY, "Empty"),
      `The lift is on the left${kept.rack.aisles > 1 ? " of aisle 1" : ""}.`,
    ),
  ];
}
