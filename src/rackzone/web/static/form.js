// The aisle's form. The server lists its fields, and says what is wrong with each.
import { $, all, button, fill, html, link, redraw } from "./dom.js";
import { words } from "./geometry.js";
import { changed, edited, kept, known, onChange, setup, shown } from "./state.js";

const CHOICES = { "": "detect", io: "I/O point" }; // any other is shown as the file has it

export const errorPlace = (key) => html("p", { id: `${key}-error`, class: "error", "data-error": key });

/** A row that edits `values[key]`. A field left empty takes its default. */
export function field({ key, label, unit, hint, choices, preset, wide, lines }, values = kept.form.values) {
  const attributes = {
    id: key,
    "aria-describedby": `${key}-error`,
    input({ target }) {
      values[key] = target.value;
      edited();
    },
  };
  const typed = values[key] ?? "";
  const options = choices && [...new Set([preset ?? "", ...choices, typed || (preset ?? "")])];
  const control = options
    ? html(
        "select",
        attributes,
        options.map((choice) => html("option", { value: choice }, CHOICES[choice] ?? choice)),
      )
    : html(lines ? "textarea" : "input", {
        ...attributes,
        type: !lines && "text",
        placeholder: preset,
        autocomplete: "off",
        spellcheck: "false",
      });
  control.value = typed || (options?.[0] ?? "");
  return html(
    "div",
    { class: wide ? "field wide" : "field" },
    html("label", { for: key }, label, hint && html("span", { class: "hint" }, hint)),
    control,
    !wide && html("span", { class: "unit" }, unit),
    errorPlace(key),
  );
}

function section({ title, fields }, ...more) {
  const rare = fields.filter((each) => each.rare);
  const usual = ({ key, preset }) => ["", preset, setup.example[key]].includes(kept.form.values[key] ?? "");
  const summary = rare.length && html("summary", {}, `More: ${rare.map((each) => each.short).join(", ")}`);
  return html(
    "fieldset",
    {},
    html("legend", {}, title),
    fields.filter((each) => !each.rare).map((each) => field(each)),
    more,
    summary &&
      html(
        "details",
        { open: !rare.every(usual) },
        summary,
        rare.map((each) => field(each)),
      ),
  );
}

function controller({ question, key, answers, fields }) {
  const choose = (name) => () => {
    kept.form.values[key] = name;
    edited();
  };
  const radio = ({ name, text }) => {
    const checked = (kept.form.values[key] ?? "") === name;
    const input = html("input", { type: "radio", name: key, value: name, checked, change: choose(name) });
    return html("label", { class: "choice" }, input, text);
  };
  return html(
    "fieldset",
    { id: "controller" },
    html("legend", {}, question),
    answers.map(radio),
    html("p", { class: "error", "data-error": key }),
    html(
      "div",
      { id: "controller-fields" },
      fields.map((each) => field(each)),
    ),
  );
}

function takeAsToday() {
  if (!shown().rectangles) return;
  Object.assign(kept.form.values, { "layout.rectangles": words(shown()), "layout.boundaries": "" });
  drawForm();
  edited();
}

export function drawForm() {
  $("#scenario-name").textContent = kept.form.name;
  fill(
    $("#fields"),
    setup.sections.map((each) => section(each)),
    controller(setup.controller),
    section(setup.today, button({ id: "take-today", click: takeAsToday }, "Take the layout on screen")),
  );
}

/** Bring a part of the form into sight. */
export function goTo(step, selector) {
  kept.step = step;
  changed();
  $(selector)?.scrollIntoView({ block: "center" });
  $(selector)?.parentElement.querySelector("input, select, textarea")?.focus({ preventScroll: true });
}

export const askController = () => goTo("aisle", "#controller :checked");

/** Each error goes beside its field; a field that is folded away unfolds. */
function showErrors(given) {
  const places = all("[data-error]");
  const isShown = (error) => places.some((place) => place.dataset.error === error.place); // a column's list may not be
  const errors = given.map((error) => (isShown(error) ? error : { ...error, place: "demand", text: error.whole }));
  for (const place of places) {
    const text = errors.flatMap((error) => (error.place === place.dataset.error ? [error.text] : [])).join("\n");
    if (text && text !== place.textContent) place.closest("details")?.setAttribute("open", "");
    place.textContent = text;
    document.getElementById(place.dataset.error)?.setAttribute("aria-invalid", `${Boolean(text)}`);
  }
  for (const step of all("[data-go]")) {
    step.classList.toggle(
      "faulty",
      errors.some((error) => error.step === step.dataset.go),
    );
  }
}

export function watchForm() {
  onChange(() => {
    const { key, answers } = setup.controller;
    $("#controller-fields").hidden = !answers.find(({ name }) => name === kept.form.values[key])?.asks_more;
    showErrors(known.aisle?.errors ?? []);
    const assumed = known.aisle?.assumed;
    redraw($("#assumed"), assumed, () => assumed && [`For ${assumed}. `, link("Is yours one?", askController)]);
  });
}
