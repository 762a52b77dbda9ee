// The moves from today's stock into the zones on screen, and what they buy.
import { chart, perCent } from "./chart.js";
import { $, card, fill, html, titled } from "./dom.js";
import { field, showField } from "./fields.js";
import { number } from "./format.js";
import { zoneCount } from "./geometry.js";
import { lacking, outcome } from "./outcome.js";
import { kept, onChange, shown, work } from "./state.js";
import { stockViews } from "./stock.js";

const MOST = {
  key: "most-moves",
  option: "moves",
  label: "Most moves",
  hint: "Leave it empty for every move that pays before the next review",
};
const BETWEEN = {
  key: "between-aisles",
  option: "between_aisles",
  label: "Move totes between aisles",
  hint: "If your conveyor can. It evens out the aisles' loads",
  choices: ["false", "true"],
  preset: "false",
};
const FILES = [
  { name: "moves.csv", title: "Move list", use: "Best first" },
  { name: "skus.csv", title: "SKU list", use: "Load it before the moves" },
  { name: "changes.csv", title: "Changes", use: "Since the last review" },
  { name: "report.html", title: "Report", use: "To read, print or mail" },
  { name: "results.zip", title: "Everything", use: "Keep it for the next review" },
];

function lack() {
  if (work.form.kind !== "orders")
    return lacking("A move list needs your own orders, to tell which totes are hot.", "Drop an order export", "orders");
  if (zoneCount(shown()) === 1)
    return lacking("There are no zones to move totes into.", "Find the best zones", "zones");
  const wanted =
    "Drop your WMS's stock export, with the SKU and the location of each tote. Picked totes move into their zones for free, and a few hundred well-chosen moves bring most of the rest.";
  return work.form.stock.length ? null : lacking(wanted);
}

function gains(title, across, series, settled) {
  const ends = [series[0].points[0], series[0].points.at(-1)];
  const goal = { name: "Every tote in its zone", points: ends.map(([along]) => [along, settled]), look: "third" };
  const plan = { series: [...series, goal], across, up: { title: "Gain over no zones", format: perCent } };
  return html("section", { class: "card half" }, html("h2", {}, title), chart(plan));
}

/** The busiest aisle sets the pace of all, so the picture shows how far each is from an even share. */
function aisleShares({ aisles, shares_after }) {
  const along = (shares) => shares.map((share, k) => [k, share]);
  const span = [-0.5, aisles.length - 0.5];
  const series = [
    { points: along(aisles.map(({ share }) => share)), kind: "bars" },
    { name: "An even share", points: span.map((end) => [end, 1 / aisles.length]), look: "third" },
    shares_after && { name: "After the moves", points: along(shares_after), kind: "dots" },
  ].filter(Boolean);
  const across = { title: "Aisle", ticks: [...aisles.keys()], span, room: 24, format: (k) => aisles[k].name };
  return chart({ series, across, up: { title: "Share of the lines", format: perCent }, height: 180 });
}

function draw(found) {
  const { by_moves, listed, weeks, settled, tables } = found;
  const byMoves = [{ points: by_moves }, { name: `This list (${number(listed[0])})`, points: [listed], kind: "dots" }];
  const byWeek = [
    { name: "With the moves", points: weeks.map(([week, gain]) => [week, gain]), kind: "both" },
    { name: "Picks alone", points: weeks.map(([week, , gain]) => [week, gain]), kind: "both", look: "other" },
  ];
  return [
    gains("What more moves would buy", { title: "Moves, best first" }, byMoves, settled),
    gains("Week by week", { title: "Week", ticks: weeks.map(([week]) => week), room: 24 }, byWeek, settled),
    tables.aisles && card("", titled(tables.aisles), aisleShares(found)),
    card("Where the totes are", stockViews(found)),
    [tables.moves, tables.changes].map((table) => table && card("", titled(table))),
  ];
}

const files = ({ compared }) => FILES.filter(({ name }) => compared || name !== "changes.csv");

export const moves = outcome("moves", {
  settings: ["moves", "between_aisles"],
  waiting: "Working out the moves…",
  lack,
  files,
  draw,
});

fill($("#moves-fields"), field(MOST, "settings"), field(BETWEEN, "settings"));

onChange(() => showField(BETWEEN.key, kept.rack.aisles > 1));
