// Around the rack: the figures of the layout on screen, its zones, and the layouts that it is compared with.
import { moveCorner } from "./corners.js";
import { $, button, fill, html, notices, number, percent, redraw, signed } from "./dom.js";
import { compared, figuresOf, gain, isSimulated, onScreen } from "./figures.js";
import { same, split, UNZONED, without, words, zoneCount } from "./geometry.js";
import { changed, isFaulty, kept, known, onChange, result, setup, show, shown } from "./state.js";

const MOST_PINS = 12;
const NONE = "–";

const gainText = (found) => (found ? `${found.estimate ? "≈ " : ""}${signed(found.share)}` : NONE);

function throughputText(figures) {
  if (isSimulated(figures)) return number(figures.simulated.throughput, 1);
  if (!figures.quick?.throughput) return NONE;
  return `${figures.quick.estimate ? "≈ " : ""}${number(figures.quick.throughput, 1)}`;
}

function drawFigures(figures) {
  const { quick, simulated } = figures;
  const estimate = quick?.estimate && !isSimulated(figures);
  const run = simulated?.layout ? "simulated in the search" : "simulated";
  const source = isSimulated(figures) ? run : estimate ? "an estimate" : "by the formula";
  const unit = simulated?.half_width == null ? " totes/h" : ` ± ${number(simulated.half_width, 1)} totes/h`;
  const tile = (id, name, ...value) => html("div", {}, html("dt", {}, name), html("dd", { id }, ...value));
  const against = (id, name, layout) => layout && tile(id, name, gainText(gain(figures, figuresOf(layout))));
  const lead = html("span", { class: estimate ? "lead estimate" : "lead" }, throughputText(figures));
  const aisles = kept.rack.aisles;
  const each = (isSimulated(figures) ? simulated : quick)?.throughput;
  fill(
    $("#figures"),
    tile("throughput", `${aisles > 1 ? "One aisle" : "Throughput"}, ${source}`, lead, html("small", {}, unit)),
    aisles > 1 &&
      tile("system", `All ${aisles} aisles`, each ? `${estimate ? "≈ " : ""}${number(each * aisles)}` : NONE),
    against("gain", "On no zoning", UNZONED),
    against("on-today", "On today", !same(known.aisle.today, UNZONED) && known.aisle.today),
    against("from-best", "From the best", result()?.best) ??
      tile("from-best", "From the best", html("small", {}, "no search yet")),
  );
  $("#figures").classList.toggle("behind", !figures.current);
}

function zoneRow(zone, layout) {
  const size = (axis, name) => {
    if (!layout.rectangles) return NONE;
    if (zone === layout.rectangles.length) return html("span", { class: "quiet" }, axis ? "" : "the rest");
    return html("input", {
      type: "number",
      "aria-label": `${name} of zone ${zone + 1}`,
      change({ target }) {
        const corner = shown().rectangles[zone];
        if (target.value) moveCorner(zone, corner.with(axis, target.valueAsNumber));
        target.value = shown().rectangles[zone][axis];
      },
    });
  };
  const remove = { class: "plain", "aria-label": `Remove zone ${zone + 1}`, click: () => show(without(shown(), zone)) };
  const cells = [
    [html("span", { class: "swatch", style: { background: setup.colours[zone] } }), html("span")],
    size(0, "Columns"),
    size(1, "Tiers"),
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

/** The rows are kept while the count of zones is, so that typing in one is not interrupted. */
function drawZones(layout, described) {
  const body = $("#zones");
  const count = zoneCount(layout);
  redraw(body, [count, !layout.rectangles], () => Array.from({ length: count }, (_, zone) => zoneRow(zone, layout)));
  [...body.rows].forEach((row, zone) => {
    const figures = described?.length === count ? described[zone] : null;
    row.cells[0].lastChild.textContent = figures?.name ?? "";
    row.cells[3].textContent = figures ? percent(figures.slots / kept.rack.slots) : NONE;
    row.cells[4].textContent = figures ? percent(figures.order_share) : NONE;
    row.querySelectorAll("input").forEach((input, axis) => {
      const size = `${layout.rectangles[zone][axis]}`;
      if (input.dataset.size !== size) input.value = input.dataset.size = size;
      input.min = 0;
      input.step = axis ? 1 : kept.rack.bay;
    });
  });
  $("#add-zone").disabled = !layout.rectangles || count >= setup.most_zones || !split(layout, kept.rack);
}

function unpin(pin) {
  kept.pins = kept.pins.filter((other) => other.name !== pin.name);
  changed();
}

function drawCompared(layout) {
  const today = known.aisle.today;
  const rows = compared().map((row) => ({
    ...row,
    shown: same(row.layout, layout),
    throughput: row.fits ? throughputText(figuresOf(row.layout)) : "too large",
    gain: gainText(row.fits && gain(figuresOf(row.layout), figuresOf(today ?? UNZONED))),
  }));
  $("#baseline").textContent = today ? "On today" : "Gain";
  redraw($("#compared"), rows, () =>
    rows.map((row, k) => {
      const shape = row.layout !== UNZONED && html("span", { class: "quiet" }, ` ${words(row.layout)}`);
      const choose = { id: `compared-${k}`, class: "link", disabled: !row.fits, click: () => show(row.layout) };
      const remove = { class: "plain", "aria-label": `Remove ${row.name}`, click: () => unpin(row.pin) };
      const cells = [button(choose, row.name, shape), row.throughput, row.gain, row.pin && button(remove, "×")];
      return html(
        "tr",
        { class: row.shown && "shown" },
        cells.map((cell) => html("td", {}, cell)),
      );
    }),
  );
  $("#pin").disabled = kept.pins.length >= MOST_PINS || kept.pins.some((pin) => same(pin.layout, layout));
}

$("#add-zone").addEventListener("click", () => show(split(shown(), kept.rack)));

$("#pin").addEventListener("click", () => {
  const count = (kept.pins.at(-1)?.count ?? 0) + 1;
  kept.pins.push({ name: `Pin ${count}`, count, layout: shown() });
  changed();
});

onChange(() => {
  if (!known.aisle) return;
  const figures = isFaulty() ? { current: true } : onScreen();
  const refused = figures.current ? (figures.quick?.refused ?? figures.simulated?.refused) : null;
  const elsewhere = known.aisle.errors.filter((error) => error.step !== kept.step);
  const warnings = [...elsewhere.map((error) => error.whole), ...known.aisle.warnings, refused].filter(Boolean);
  redraw($("#warnings"), warnings, () => notices(warnings));
  drawFigures(figures);
  drawZones(shown(), figures.quick?.zones);
  drawCompared(shown());
});
