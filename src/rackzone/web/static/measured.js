// The figures measured on the real aisle, and what explains their difference from the data sheet.
import { $, fill, folded, html, notices, paragraphs, redraw, table } from "./dom.js";
import { field, showField } from "./fields.js";
import { offer } from "./lists.js";
import { isChecked, known, onChange, setup, work } from "./state.js";

const SHEET = { name: "cycles.csv", title: "Cycles to time", use: "A stopwatch settles the drives" };
const INVITATION =
  "No aisle does what its data sheet says. Enter what yours does in a busy hour, in today's zones. You then see " +
  "what could explain the difference, and the search finds zones that hold up. Each further figure narrows it down.";
const LISTED = "The scenario lists timed cycles, which are used.";

const rare = setup.measured.filter((each) => each.rare);
// Only a result's own scenario has these. They describe the zones and the stock in which the figures were measured.
const recorded = rare.filter(({ key }) => key !== "measured.known");

fill(
  $("#measured-fields"),
  setup.measured.filter((each) => !each.rare).map((each) => field(each)),
);
fill(
  $("#measured-more"),
  offer(SHEET, "calibrate"),
  rare.map((each) => field({ ...each, wide: true })),
);

function explanations({ answer, table: rows, remarks, details, warnings }) {
  return [
    html("p", { class: "lead" }, answer),
    notices(warnings),
    rows && table(rows.headings, rows.rows, [...Array(rows.labels).keys()]),
    paragraphs(remarks),
    details.length && folded("What was ruled out", paragraphs(details)),
  ];
}

onChange(() => {
  const found = known.aisle?.calibration;
  const { values, cycles } = work.form;
  const listed = Boolean(values["measured.cycles"]) && !cycles.length;
  $("#explanations").ariaBusy = Boolean(found) && !isChecked();
  redraw($("#explanations"), [found, listed], () => [
    found ? explanations(found) : html("p", { class: "quiet" }, INVITATION),
    listed && html("p", { class: "quiet" }, LISTED),
  ]);
  for (const { key } of recorded) showField(key, values[key]);
});
