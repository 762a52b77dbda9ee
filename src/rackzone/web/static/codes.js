// The location codes, with what is made of the planner's own codes as they are typed, and what takes the slots.
import { $, button, fill, folded, html, paragraphs, redraw, table } from "./dom.js";
import { field } from "./fields.js";
import { edited, known, onChange, setup, work } from "./state.js";

const NONE = { rows: [], ends: [] };

let lastTrouble; // the codes unfold when there is something new to correct, and may then be folded again

const [pattern, ...others] = setup.naming.map((each) => field(each));
const counting = folded(
  "Codes that do not count from 1",
  setup.codes.map((each) => field(each)),
);
fill($("#pattern"), pattern);
fill($("#naming-more"), others, counting);

/** Values that the server proposes, with a button that puts them into their fields. */
function proposal(offer) {
  function click() {
    for (const { key, value } of offer) {
      const option = key.match(/^demand\.(.*)/)?.[1];
      if (option) work.form.options[option] = [work.form.options[option], value].filter(Boolean).join("\n");
      else work.form.values[key] = value;
    }
    edited();
  }
  return html(
    "div",
    { class: "notice" },
    html("p", {}, "The stock file suggests:"),
    offer.map(({ label, value }) => html("p", {}, `${label}: `, html("code", {}, value))),
    button({ id: "take-proposal", click }, "Use this"),
  );
}

function decoded({ rows, ends, offer }) {
  const line = ({ name, code }) => html("p", {}, `${name}: `, html("strong", {}, code));
  return [
    offer && proposal(offer),
    rows.length && table(["Your code", "Slot"], rows, [0, 1]),
    ends.length && html("div", { id: "lift-ends" }, ends.map(line)),
  ];
}

const slotCounts = ({ rows, notes }) => [
  html("h2", {}, "What takes the slots"),
  html("p", { class: "quiet" }, "Check these against your WMS. Moves go only into the free ones."),
  table(["Slots", "Count"], rows),
  paragraphs(notes),
];

onChange(() => {
  const codes = known.aisle?.codes ?? NONE;
  const faulty = known.aisle?.errors.some(({ place }) => [...setup.naming_keys, "rack.locations"].includes(place));
  const holder = $("#stock-codes");
  holder.hidden = !(codes.own || faulty || work.form.locations.length || holder.contains(document.activeElement));
  const trouble = JSON.stringify([codes.misfit, codes.offer]);
  if (trouble !== lastTrouble && (codes.misfit || codes.offer)) holder.open = true;
  lastTrouble = trouble;
  if (setup.codes.some(({ key }) => work.form.values[key])) counting.open = true;
  redraw($("#decoded"), codes, () => decoded(codes));
  redraw($("#slot-counts"), codes.slots, () => codes.slots && slotCounts(codes.slots));
});
