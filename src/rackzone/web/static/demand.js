// The demand: which kind it is, the classes or the curve as typed, and the curve that results.
import { $, all, button, fill, html, redraw, svg } from "./dom.js";
import { field } from "./form.js";
import { drawReading } from "./reading.js";
import { edited, kept, known, onChange } from "./state.js";

const PLOT = { left: 40, right: 404, top: 22, bottom: 212 };
const CURVE = [
  { key: "demand.curve.slots", label: "The hottest slots", unit: "%" },
  { key: "demand.curve.orders", label: "Their share of orders", unit: "%" },
];

function drawClasses() {
  const { classes } = kept.form;
  const cell = (row, k, key) => {
    function input({ target }) {
      row[key] = target.value;
      edited();
    }
    return html(
      "td",
      {},
      html("input", { type: "text", value: row[key], "aria-label": `Class ${k + 1}: ${key}`, input }),
    );
  };
  const remove = (k) => () => {
    classes.splice(k, 1);
    drawClasses();
    edited();
  };
  const rows = classes.map((row, k) =>
    html(
      "tr",
      {},
      ["name", "slots", "orders"].map((key) => cell(row, k, key)),
      html("td", {}, button({ class: "plain", "aria-label": `Remove class ${k + 1}`, click: remove(k) }, "×")),
    ),
  );
  fill($("#classes"), rows);
}

export function drawDemand() {
  drawClasses();
  fill(
    $("#curve-fields"),
    CURVE.map((each) => field(each)),
  );
  drawReading();
}

function plot(points) {
  const { left, right, top, bottom } = PLOT;
  const x = (share) => left + share * (right - left);
  const y = (share) => bottom - share * (bottom - top);
  const marks = [0, 0.2, 0.4, 0.6, 0.8, 1];
  const line = points && `M${points.map(([slots, orders]) => `${x(slots)},${y(orders)}`).join("L")}`;
  const fifth = points?.find(([slots]) => slots === 0.2);
  return [
    line && svg("path", { class: "under", d: `${line}V${bottom}Z` }),
    svg("path", { class: "grid", d: marks.map((m) => `M${left},${y(m)}H${right}M${x(m)},${top}V${bottom}`).join("") }),
    line && [svg("path", { class: "line", d: line }), svg("circle", { cx: x(fifth[0]), cy: y(fifth[1]), r: 3.5 })],
    marks.map((m) => svg("text", { x: left - 6, y: y(m) + 4, "text-anchor": "end" }, `${Math.round(100 * m)}%`)),
    marks.map((m) => svg("text", { x: x(m), y: bottom + 15, "text-anchor": "middle" }, `${Math.round(100 * m)}%`)),
    svg("text", { x: 2, y: 10 }, "Share of orders"),
    svg("text", { x: x(0.5), y: bottom + 32, "text-anchor": "middle" }, "Share of slots, hottest first"),
  ];
}

$("#kinds").addEventListener("change", ({ target }) => {
  kept.form.kind = target.value;
  edited();
});

$("#add-class").addEventListener("click", () => {
  const unused = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"].find((name) => !kept.form.classes.some((row) => row.name === name));
  kept.form.classes.push({ name: unused ?? "", slots: "", orders: "" });
  drawClasses();
  edited();
});

onChange(() => {
  const demand = known.aisle?.demand;
  for (const radio of all("#kinds input")) radio.checked = radio.value === kept.form.kind;
  for (const part of all("[data-kind]")) part.hidden = part.dataset.kind !== kept.form.kind;
  $("#demand-words").textContent = demand?.words ?? "";
  redraw($("#curve"), demand, () => plot(demand?.curve));
});
