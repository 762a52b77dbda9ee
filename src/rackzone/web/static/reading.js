// How the files were read: their first rows, the columns to correct, and the reader's doubts to settle.
import { $, button, fill, html, notices, redraw } from "./dom.js";
import { errorPlace, field } from "./fields.js";
import { number } from "./format.js";
import { same } from "./geometry.js";
import { ask, attempt } from "./server.js";
import { edited, known, onChange, setup, work } from "./state.js";

const UNREAD = { files: {}, doubts: [], warnings: [], notes: [] };

for (const [file, { others }] of Object.entries(setup.reading)) {
  fill(
    $(`#${file}-options`),
    others.map((each) => field(each, "options")),
  );
}

function setOptions(options) {
  work.form.options = options;
  edited();
}

const heading = (text, index) => text || `Column ${index + 1}`;

/** By its heading where that is unmistakable, since next month's export may order its columns otherwise. */
function columnName(headings, index) {
  const text = headings[index];
  const plain = /\p{L}/u.test(text) && text.toLowerCase() !== "none";
  const alike = headings.filter((other) => other.trim().toLowerCase() === text.trim().toLowerCase());
  return plain && alike.length === 1 ? text : `${index + 1}`;
}

/** A list to choose an option's column from. An option that takes `several` gets a further list for each one chosen. */
function columnList({ option, role, label, several }, { headings, columns }) {
  const id = `demand.${option}`;
  const stated = work.form.options[option] ?? "";
  const names = headings.map((_, index) => columnName(headings, index));
  const chosen = several && !names.includes(stated) ? stated.split(",").map((name) => name.trim()) : [stated];
  const found = role in columns ? `${heading(headings[columns[role]], columns[role])} (detected)` : "None found";

  function list(value, place) {
    function change({ target }) {
      const alone = !place && ["", "none"].includes(target.value);
      const picked = alone ? [target.value] : chosen.toSpliced(place, 1, target.value).filter(Boolean);
      setOptions({ ...work.form.options, [option]: picked.join(",") });
    }
    const naming = place ? { id: `${id}-${place}`, "aria-label": `${label}: column ${place + 1}` } : { id };
    const select = html(
      "select",
      { ...naming, "aria-describedby": `${id}-error`, change },
      html("option", { value: "" }, place ? "No further column" : stated ? "Detect it" : found),
      names.map((name, index) => html("option", { value: name }, heading(headings[index], index))),
      !place && role !== "sku" && html("option", { value: "none" }, "None"),
      value && value !== "none" && !names.includes(value) && html("option", { value }, value),
    );
    select.value = value;
    return select;
  }

  const lists = [...chosen, ...(several && !["", "none"].includes(stated) ? [""] : [])].map(list);
  return html("div", { class: "field wide" }, html("label", { for: id }, label), lists, errorPlace(id));
}

function firstRows(file, { headings, rows, columns }) {
  const labelOf = (role) => setup.reading[file].columns.find((each) => each.role === role)?.label;
  const roles = Object.fromEntries(Object.entries(columns).map(([role, index]) => [index, labelOf(role)]));
  const marked = (index) => ({ class: roles[index] && "used" });
  const titles = headings.map((text, k) => html("th", marked(k), html("small", {}, roles[k]), heading(text, k)));
  const cells = rows.map((row) =>
    html(
      "tr",
      {},
      headings.map((_, k) => html("td", marked(k), row[k])),
    ),
  );
  const table = html("table", {}, html("thead", {}, html("tr", {}, titles)), html("tbody", {}, cells));
  return [
    html("h2", {}, file === "stock" ? "The stock file's first rows" : "The first rows"),
    html("div", { class: "scroll", tabindex: 0 }, table),
  ];
}

// Each answer brings the questions anew. Their order, and the ticks not yet confirmed, must outlast that.
const cards = new Map();

function cardOf({ kind, column }) {
  const key = JSON.stringify([work.form.orders, kind, column]);
  if (!cards.has(key)) cards.set(key, { place: cards.size, ticks: new Map() });
  return cards.get(key);
}

function questions(doubts) {
  const places = new Map(doubts.map((doubt) => [doubt, cardOf(doubt).place]));
  return doubts.toSorted((a, b) => places.get(a) - places.get(b)).map(question);
}

function question(doubt, k) {
  const card = cardOf(doubt);
  const boxes = doubt.values.map(([value]) =>
    html("input", {
      type: "checkbox",
      checked: card.ticks.get(value) ?? doubt.ticked.includes(value),
      change: unsettle,
    }),
  );
  function unsettle() {
    card.ticks = new Map(doubt.values.map(([value], n) => [value, boxes[n].checked]));
    $(`#answer-${k}`).ariaPressed = holds(false);
    $(`#dismiss-${k}`).ariaPressed = holds(true);
  }
  const reply = (dismiss) =>
    attempt(async () => {
      const form = structuredClone(work.form);
      const ticked = boxes.length ? doubt.values.flatMap(([value], n) => (boxes[n].checked ? [value] : [])) : null;
      const options = await ask("answer", {
        form,
        answer: { kind: doubt.kind, column: doubt.column, ticked, dismiss },
      });
      if (!same([form.orders, form.options], [work.form.orders, work.form.options])) return;
      card.ticks.clear();
      setOptions(options);
    });
  const ticks = doubt.values.map(([value, rows], n) =>
    html(
      "label",
      { class: "choice" },
      boxes[n],
      value || "(blank)",
      html("span", { class: "quiet" }, `${number(rows)} rows`),
    ),
  );
  const dismissed = boxes.length ? doubt.values.every(([value]) => doubt.ticked.includes(value)) : doubt.dismissed;
  const settled = () => doubt.values.every(([value], n) => boxes[n].checked === doubt.ticked.includes(value));
  const holds = (dismiss) => `${doubt.answered && settled() && dismissed === dismiss}`;
  const action = boxes.length ? "Keep the ticked rows" : doubt.action;
  return html(
    "div",
    { class: doubt.answered ? "notice answered" : "notice" },
    html("p", {}, doubt.question),
    html("div", { class: "ticks" }, ticks),
    html(
      "div",
      { class: "actions" },
      action && button({ id: `answer-${k}`, "aria-pressed": holds(false), click: reply(false) }, action),
      doubt.can_dismiss &&
        button(
          { id: `dismiss-${k}`, "aria-pressed": holds(true), click: reply(true) },
          boxes.length ? "Keep all rows" : "No, read it as it is",
        ),
    ),
  );
}

onChange(() => {
  const { files, doubts, warnings, notes } = (work.form.kind === "orders" && known.aisle?.orders) || UNREAD;
  for (const [file, { columns }] of Object.entries(setup.reading)) {
    const read = files[file]?.headings.length ? files[file] : null;
    const lists = () => read && columns.map((each) => columnList(each, read));
    redraw($(`#${file}-columns`), [read, work.form.options], lists);
    redraw($(`#${file}-rows`), read, () => read && firstRows(file, read));
  }
  redraw($("#doubts"), [doubts, warnings], () => [questions(doubts), notices(warnings)]);
  const items = () => notes.map((note) => html("li", {}, note));
  redraw($("#notes"), notes, () => notes.length && [html("h2", {}, "How it was read"), html("ul", {}, items())]);
});
