// The demand: which kind it is, the classes or the curve as typed, and the curve that results.
import { chart, perCent } from "./chart.js";
import { $, all, button, fill, html, redraw } from "./dom.js";
import { bind, field, section } from "./fields.js";
import { edited, known, onChange, setup, work } from "./state.js";

const CURVE = [
  { key: "demand.curve.slots", label: "The hottest slots", unit: "%" },
  { key: "demand.curve.orders", label: "Their share of orders", unit: "%" },
];

function classRow(_, k) {
  const input = (key) => html("input", { type: "text", "aria-label": `Class ${k + 1}: ${key}` });
  function click() {
    work.form.classes.splice(k, 1);
    edited();
  }
  const cells = ["name", "slots", "orders"].map((key) => bind(input(key), () => work.form.classes[k], key));
  cells.push(button({ id: `remove-class-${k}`, class: "plain", "aria-label": `Remove class ${k + 1}`, click }, "×"));
  return html(
    "tr",
    {},
    cells.map((cell) => html("td", {}, cell)),
  );
}

function plot({ slots, given, seen }) {
  const along = (shares) => shares.map((share, k) => [slots[k], share]);
  const series = seen
    ? [
        { name: "The orders as they were", points: along(given), look: "other" },
        { name: "What the zones are drawn for", points: along(seen) },
      ]
    : [{ points: along(given) }];
  const across = { title: "Share of slots, hottest first", format: perCent };
  return chart({ series, across, up: { title: "Share of orders", format: perCent }, height: 180 });
}

fill(
  $("#curve-fields"),
  CURVE.map((each) => field(each)),
);
fill($("#upkeep"), section(setup.upkeep));

$("#kinds").addEventListener("change", ({ target }) => {
  work.form.kind = target.value;
  edited();
});

$("#add-class").addEventListener("click", () => {
  const unused = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"].find((name) => !work.form.classes.some((row) => row.name === name));
  work.form.classes.push({ name: unused ?? "", slots: "", orders: "" });
  edited();
});

onChange(() => {
  const [{ kind, classes }, demand] = [work.form, known.aisle?.demand];
  for (const radio of all("#kinds input")) radio.checked = radio.value === kind;
  for (const part of all("[data-kind]")) part.hidden = part.dataset.kind !== kind;
  redraw($("#classes"), classes.length, () => classes.map(classRow));
  $("#demand-words").textContent = demand?.words ?? "There is none yet.";
  redraw($("#curve"), demand, () => demand && plot(demand));
});
