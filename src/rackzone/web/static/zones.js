// The zones of the layout on screen, as a table to type in.
import { moveCorner } from "./corners.js";
import { $, button, html, paragraphs, redraw } from "./dom.js";
import { onScreen } from "./figures.js";
import { NONE, number, percent } from "./format.js";
import { endsAtBay, neighbours, same, split, without, zoneCount } from "./geometry.js";
import { isFaulty, kept, onChange, setup, show, shown } from "./state.js";

let noted = null; // the layout that the note is about

/** Why a zone's end is not where it was typed. */
function refusal(typed, zone, axis) {
  const [{ rack }, { rectangles }] = [kept, shown()];
  const [unit, whole] = axis ? ["tiers", rack.tiers] : ["columns", rack.columns];
  const [inner, outer] = neighbours(rectangles, zone, rack).map((corner) => corner[axis]);
  if (typed > outer && outer < whole) return `the next zone has only ${number(outer)} ${unit}. Enlarge that one first`;
  if (typed > whole) return `the rack has only ${number(whole)} ${unit}`;
  if (typed < inner && zone) return `the zone before it has ${number(inner)} ${unit}. Shrink that one first`;
  if (typed < 1 || !Number.isInteger(typed)) return `a zone has a whole number of ${unit}, from 1`;
  if (!axis && !endsAtBay(typed, rack)) return `zones end at whole bays of ${rack.bay} columns`;
  return "it would leave a zone without slots";
}

function sizeInput(zone, axis, name) {
  function change({ target }) {
    const typed = target.valueAsNumber;
    if (!Number.isNaN(typed)) moveCorner(zone, shown().rectangles[zone].with(axis, typed));
    const size = shown().rectangles[zone][axis];
    target.value = size;
    noted = shown();
    const why = size !== typed && !Number.isNaN(typed) && refusal(typed, zone, axis);
    $("#zone-note").textContent = why ? `It is ${number(size)}, not ${typed}: ${why}.` : "";
  }
  return html("input", {
    id: `size-${zone}-${axis}`,
    type: "number",
    "aria-label": `${name} of zone ${zone + 1}`,
    change,
  });
}

function zoneRow(zone, layout) {
  const size = (name, axis) => {
    if (!layout.rectangles) return NONE;
    const last = zone === layout.rectangles.length;
    return last ? html("span", { class: "quiet" }, axis ? "" : "the rest") : sizeInput(zone, axis, name);
  };
  const click = () => show(without(shown(), zone));
  const remove = { id: `remove-zone-${zone}`, class: "plain", "aria-label": `Remove zone ${zone + 1}`, click };
  const background = setup.colours[zoneCount(layout)][zone];
  const cells = [
    [html("span", { class: "swatch", style: { background } }), html("span")],
    ...["Columns", "Tiers"].map(size),
    "",
    "",
    layout.rectangles?.length && button(remove, "×"),
  ];
  return html(
    "tr",
    {},
    cells.map((cell) => html("td", {}, cell)),
  );
}

$("#add-zone").addEventListener("click", () => show(split(shown(), kept.rack)));

// The rows are kept while the count of zones is, so that typing in one is not interrupted.
onChange(() => {
  const [body, layout, described] = [$("#zones"), shown(), !isFaulty() && onScreen().quick?.zones];
  const count = zoneCount(layout);
  redraw(body, [count, !layout.rectangles], () => Array.from({ length: count }, (_, zone) => zoneRow(zone, layout)));
  [...body.rows].forEach((row, zone) => {
    const figures = described?.length === count ? described[zone] : null;
    row.cells[0].lastChild.textContent = figures?.name ?? "";
    row.cells[3].textContent = figures ? percent(figures.slots / kept.rack.slots, 1) : NONE;
    row.cells[4].textContent = figures ? percent(figures.order_share, 1) : NONE;
    row.querySelectorAll("input").forEach((input, axis) => {
      const size = `${layout.rectangles[zone][axis]}`;
      if (input.dataset.size !== size) input.value = input.dataset.size = size;
      input.min = 0;
      input.step = axis ? 1 : kept.rack.lengths[0];
    });
  });
  const places = (described?.length === count && onScreen().quick.places) || [];
  redraw($("#zone-columns"), places, () => paragraphs(places));
  if (!same(noted, layout)) $("#zone-note").textContent = "";
  $("#add-zone").disabled = !layout.rectangles || count >= setup.most_zones || !split(layout, kept.rack);
});
