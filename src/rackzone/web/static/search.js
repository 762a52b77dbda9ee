// Optimise: start the search, follow it, stop it, and show its answer.
import { $, button, fill, html, notices, number, redraw, signed } from "./dom.js";
import { askController, goTo } from "./form.js";
import { same, words } from "./geometry.js";
import { ask, attempt, oneAtATime } from "./server.js";
import { changed, isChecked, isFaulty, kept, known, onChange, result, setup, show, shown } from "./state.js";

const POLL = 200; // ms
const UNKNOWN =
  "You have not said what it does, and that decides which zones to draw. The table at the foot of the page compares.";

let starting = false;

const paragraphs = (texts) => texts.map((text) => html("p", {}, text));

export const follow = oneAtATime(() => {
  if (!kept.search || known.search?.running === false) return null;
  const search = kept.search;
  return async () => {
    const status = await ask(`search/${search.number}`);
    if (search !== kept.search) return;
    known.search = status;
    // Whoever has moved a corner meanwhile keeps it.
    if (result() && !search.ended && same(search.layout, kept.layout)) kept.layout = result().layout;
    search.ended = !status.running;
    changed();
    if (status.running) await new Promise((resume) => setTimeout(resume, POLL));
  };
});

async function start() {
  if (isChecked() && isFaulty()) {
    const [{ step }] = known.aisle.errors;
    return goTo(step, `[data-steps=${step}] .error:not(:empty)`);
  }
  if (starting) return;
  starting = true;
  try {
    const asked = { form: structuredClone(kept.form), zones: kept.mostZones, layout: kept.layout };
    const { number } = await ask("search", asked);
    Object.assign(kept, { step: "zones", search: { ...asked, number } });
    known.search = { running: true, stage: "Starting" };
  } finally {
    starting = false;
  }
  changed();
  follow();
}

function choice(row, k) {
  const attributes = {
    id: `count-${k}`,
    "aria-pressed": `${same(row.layout, shown())}`,
    click: () => show(row.layout),
  };
  return button(
    attributes,
    html("span", {}, row.name, row.recommended && html("span", { class: "tag" }, "recommended")),
    html("strong", {}, signed(row.gain)),
    html("span", { class: "quiet" }, words(row.layout)),
    html("span", { class: "quiet" }, `${number(row.throughput, 1)} totes/h`),
  );
}

function answer(found, todayChanged) {
  return [
    html("p", { class: "lead" }, found.answer),
    html("div", { class: "counts" }, found.counts.map(choice)),
    notices([...found.warnings, ...(todayChanged ? ["Today's layout has changed since this search."] : [])]),
    found.certainty.length && [html("h3", {}, "How sure is it?"), paragraphs(found.certainty)],
    found.moves.length && [html("h3", {}, "What it takes"), paragraphs(found.moves)],
    html("h3", {}, "The controller"),
    paragraphs(found.controllers ? [UNKNOWN] : found.advice),
    html(
      "div",
      { class: "counts" },
      found.others.map((row, k) => choice(row, `other-${k}`)),
    ),
    found.controllers && button({ click: askController }, "State your controller"),
  ];
}

/** Each recommendation under every controller. The first `labels` columns hold words. */
function controllers({ title, headings, rows, labels }, advice) {
  const line = (tag, cells) =>
    html(
      "tr",
      {},
      cells.map((cell, k) => html(tag, { class: k < labels && "words" }, cell)),
    );
  const table = html(
    "table",
    {},
    html("thead", {}, line("th", headings)),
    html(
      "tbody",
      {},
      rows.map((row) => line("td", row)),
    ),
  );
  return [html("h2", {}, title), html("div", { class: "scroll" }, table), paragraphs(advice)];
}

function invitation(status) {
  if (status?.running) return html("p", { class: "quiet" }, "You can go on dragging. Stop keeps the best so far.");
  if (status?.error) return html("p", { class: "error" }, status.error);
  if (status?.result) return notices(["The aisle or its orders have changed. Press Optimise to search again."]);
  return html("p", {}, "Press Optimise to find the best layout for each number of zones, and what it gains.");
}

const counts = Array.from({ length: setup.most_zones - 1 }, (_, k) => k + 2);
fill(
  $("#most-zones"),
  counts.map((count) => html("option", { value: count }, `${count} zones`)),
);
$("#most-zones").value = kept.mostZones;
$("#most-zones").addEventListener("change", ({ target }) => {
  kept.mostZones = Number(target.value);
  changed();
});
$("#optimise").addEventListener("click", attempt(start));
$("#stop").addEventListener(
  "click",
  attempt(() => ask(`search/${kept.search.number}/stop`, {})),
);

onChange(() => {
  const [status, found] = [known.search, result()];
  $("#progress").hidden = !status?.running;
  if (status?.running) {
    $("#stage").textContent = status.stopping ? "Stopping" : status.stage;
    $("#stop").disabled = Boolean(status.stopping);
    if (status.total) $("#progress progress").value = status.done / status.total;
    else $("#progress progress").removeAttribute("value");
  }
  const todayChanged = found && !same(kept.search.form, kept.form);
  const pressed = found && [...found.counts, ...found.others].map((row) => same(row.layout, shown()));
  const drawn = [found, pressed, todayChanged, status?.running, status?.error];
  redraw($("#controllers"), found, () => found?.controllers && controllers(found.controllers, found.advice));
  redraw($("#answer"), drawn, () => (found ? answer(found, todayChanged) : invitation(status)));
});
