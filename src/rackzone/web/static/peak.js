// One day's real lines, replayed through the zones on screen and through no zones.
import { chart } from "./chart.js";
import { $, card, fill, html, redraw, titled } from "./dom.js";
import { field } from "./fields.js";
import { day, number } from "./format.js";
import { lacking, outcome } from "./outcome.js";
import { kept, known, onChange, work } from "./state.js";

const FIELDS = [
  { key: "day", label: "Day", choices: [], wide: true, full: true },
  { key: "growth", label: "Growth", unit: "%", preset: "0", hint: "More lines, with the day's shape and mix" },
  {
    key: "lent-totes",
    option: "open_totes",
    label: "Open totes, for the replay",
    hint: "The most that one aisle has on order or on their way, such as 50",
  },
];
const REPORT = { name: "report.html", title: "Report", use: "This day, for the manager" };
const LOOKS = { zoned: "", unzoned: "other", today: "third" };
const LEND =
  "A replay needs a controller that reroutes, and releases lines against a limit of open totes. Enter such a limit to see the day under that controller.";

function lack() {
  if (work.form.kind !== "orders")
    return lacking("A replay runs your own order lines, each at its time of day.", "Drop an order export", "orders");
  return known.aisle.days.length && !known.aisle.open_totes && !work.settings.open_totes?.trim() ? lacking(LEND) : null;
}

function backlog({ hours, backlogs }) {
  const series = backlogs.map(({ kind, name, lines }) => ({
    name,
    look: LOOKS[kind],
    points: lines.map((count, k) => [hours[k], count]),
  }));
  const span = hours.at(-1) - hours[0];
  const step = span < 1 ? 1 / 12 : span < 3 ? 1 / 4 : Math.ceil(span / 48); // h
  const ticks = Array.from({ length: span / step + 2 }, (_, k) => (Math.floor(hours[0] / step) + k) * step);
  const format = (hour) => new Date(Math.round(60 * hour) * 60_000).toISOString().slice(11, 16);
  return chart({
    series,
    across: { title: "Time of day", ticks, format },
    up: { title: "Lines waiting" },
    height: 280,
  });
}

const draw = (found) => [card("The backlog through the day", backlog(found)), card("", titled(found.table))];

export const peak = outcome("peak", {
  settings: ["day", "growth", "open_totes"],
  waiting: "Replaying the day…",
  lack,
  files: () => [REPORT],
  draw,
});

fill(
  $("#peak-fields"),
  FIELDS.map((each) => field(each, "settings")),
);

onChange(() => {
  if (kept.view !== "peak") return;
  const days = known.aisle?.days ?? [];
  const option = ([value, lines]) => html("option", { value }, `${day(value)}: ${number(lines)} lines`);
  redraw($("#day"), days, () => [html("option", { value: "" }, "The busiest"), days.map(option)]);
  $("#lent-totes").parentElement.hidden = Boolean(known.aisle?.open_totes);
});
