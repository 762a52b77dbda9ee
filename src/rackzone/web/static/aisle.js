// The aisle's form, and the question about its controller. The server lists the fields.
import { $, all, button, fill, html } from "./dom.js";
import { errorPlace, field, section, showField } from "./fields.js";
import { words } from "./geometry.js";
import { edited, kept, onChange, setup, shown, work } from "./state.js";

const { key, answers, fields } = setup.controller;
const QUESTION = "What happens to a tote when its tier's buffer is full?";
const WHY = "It decides which zones are best. Your controls supplier knows.";

export const controllerAnswer = () => work.form.values[key] ?? "";

function takeAsToday() {
  const { rectangles, boundaries } = shown();
  work.form.values["layout.rectangles"] = rectangles ? words(shown()) : "";
  work.form.values["layout.boundaries"] = boundaries?.map((tier) => tier.join(", ")).join("; ") ?? "";
  edited();
}

/** The file is called after the aisle, less the characters that some systems forbid. */
function nameTheFile({ target }) {
  const stem = target.value.replace(/[\\/<>:"|?*\s]+/g, " ").replace(/^[. ]+|[. ]+$/g, "");
  work.form.name = `${stem || "aisle"}.toml`;
}

function radio({ name, text }) {
  function change() {
    work.form.values[key] = name;
    edited();
  }
  return html("label", { class: "choice" }, html("input", { type: "radio", name: key, value: name, change }), text);
}

const name = field({ key: "name", label: "Name", wide: true });
name.querySelector("input").addEventListener("input", nameTheFile, { capture: true }); // before the edit is recorded

fill(
  $("#fields"),
  name,
  setup.sections.map((each) => section(each)),
  section(setup.today, button({ id: "take-today", click: takeAsToday }, "Take the layout on screen")),
);
fill(
  $("#controller"),
  html("legend", {}, QUESTION, html("span", { class: "hint" }, WHY)),
  html("div", {}, answers.map(radio), errorPlace(key)),
  html(
    "div",
    { id: "controller-fields" },
    fields.map((each) => field(each)),
  ),
);

onChange(() => {
  const answer = controllerAnswer();
  $("#scenario-name").textContent = work.form.name;
  for (const each of all("#controller [type=radio]")) each.checked = each.value === answer;
  const stated = answers.find(({ name }) => name === answer);
  const isStated = Boolean(stated) && stated !== answers.at(-1);
  const ofUse = { "controller.returns_to": kept.rack.aisles > 1 };
  // A field with a value stays, so that the value can be cleared.
  for (const each of fields) {
    showField(each.key, isStated && (work.form.values[each.key] || (ofUse[each.key] ?? stated.asks_more)));
  }
});
