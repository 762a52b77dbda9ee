// A field of the form. It shows the work's value, whoever changed that, and its error beside it.
import { all, folded, html } from "./dom.js";
import { edited, setup, work } from "./state.js";

const STORES = { values: () => work.form.values, options: () => work.form.options, settings: () => work.settings };

const bound = new Map(); // from each control to the function that gives its text

export const errorPlace = (key) => html("p", { id: `${key}-error`, class: "error", "data-error": key });

/** Make a control edit `holder()[name]`. */
export function bind(control, holder, name, preset = "") {
  bound.set(control, () => holder()?.[name] || preset);
  control.addEventListener("input", () => {
    holder()[name] = control.value;
    edited(control.matches("select") ? null : control);
  });
  return control;
}

/** A field left empty takes its default. */
export function field({ key, option, label, unit, hint, choices, preset, wide, full, lines, type }, store = "values") {
  const attributes = { id: key, "aria-describedby": `${key}-error` };
  const word = (choice) => setup.choice_words[choice] ?? (choice || (choices.includes("true") ? "as found" : "detect"));
  const options = choices && [...new Set([preset ?? "", ...choices])];
  const typed = { type: !lines && (type ?? "text"), placeholder: preset, autocomplete: "off", spellcheck: "false" };
  const control = options
    ? html(
        "select",
        attributes,
        options.map((choice) => html("option", { value: choice }, word(choice))),
      )
    : html(lines ? "textarea" : "input", { ...attributes, ...typed });
  return html(
    "div",
    { class: ["field", wide && "wide", full && "full"].filter(Boolean).join(" ") },
    html("label", { for: key }, label, hint && html("span", { class: "hint" }, hint)),
    bind(control, STORES[store], option ?? key, options?.[0]),
    !wide && html("span", { class: "unit" }, unit),
    errorPlace(key),
  );
}

/** Its rare fields are folded away. */
export function section({ title, fields }, ...more) {
  const [usual, rare] = [false, true].map((kind) => fields.filter((each) => each.rare === kind));
  const rows = (some) => some.map((each) => field(each));
  const rest = rare.length && folded(`More: ${rare.map((each) => each.short).join(", ")}`, rows(rare));
  return html("fieldset", {}, html("legend", {}, title), rows(usual), more, rest);
}

/** A value that is neither the default nor the example's comes into sight. */
export function unfoldUnusual() {
  for (const control of all("fieldset details :is(input, select)")) {
    const usual = ["", control.placeholder ?? control.options[0].value, setup.example[control.id]];
    if (!usual.includes(work.form.values[control.id] ?? "")) control.closest("details").open = true;
  }
}

export function showValues() {
  for (const [control, textOf] of bound) {
    const text = textOf();
    if (!control.isConnected) bound.delete(control);
    if (control.value === text) continue;
    const unlisted = control.options && ![...control.options].some(({ value }) => value === text);
    if (unlisted) control.append(html("option", { value: text }, text)); // a file's mistake, which has its error
    control.value = text;
  }
}

/** Hide a field that has no use at present, but never while the planner is in it. */
export function showField(key, isOfUse) {
  const control = document.getElementById(key);
  control.parentElement.hidden = !isOfUse && control !== document.activeElement;
}
