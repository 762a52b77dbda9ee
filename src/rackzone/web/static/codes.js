// The pattern of the location codes, with a few of the planner's own codes read by it as it is typed.
import { $, fill, html, redraw, table } from "./dom.js";
import { field } from "./fields.js";
import { known, onChange, setup } from "./state.js";

const decoded = html("div", { id: "decoded", "aria-live": "polite" });
const [pattern, ...others] = setup.naming.map((each) => field(each));
fill($("#naming"), pattern, decoded, others);

onChange(() => {
  const { own, rows } = known.aisle?.codes ?? { rows: [] };
  const faulty = known.aisle?.errors.some(({ place }) => setup.naming_keys.includes(place));
  const holder = $("#stock > [data-holds=naming]");
  holder.hidden = !(own || faulty || holder.contains(document.activeElement));
  redraw(decoded, rows, () => rows.length && table([own ? "Your code" : "For example", "Slot"], rows, [0, 1]));
});
