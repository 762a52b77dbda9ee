// Optimise: start the search, follow it, and stop it.
import { controllerAnswer } from "./aisle.js";
import { pin } from "./compare.js";
import { $, fill, html } from "./dom.js";
import { goToError } from "./errors.js";
import { bind } from "./fields.js";
import { compared } from "./figures.js";
import { same } from "./geometry.js";
import { idOf, keep, result } from "./results.js";
import { ask, attempt, oneAtATime, tell } from "./server.js";
import { changed, isChecked, isFaulty, kept, known, onChange, setup, shown, work } from "./state.js";
import { go, goTo } from "./views.js";

const POLL = 200; // ms
const NO_PIN_LEFT = "All pins are in use, so your draft was not pinned. Undo brings it back.";

let starting = false;
let status = null; // of the running search, or of the last if it failed
let insisting = false; // on the controller's question

/** A layout of the planner's own, which nothing else on the page has, is pinned before it makes way. */
export function takeOver(layout) {
  const elsewhere = [
    ...kept.results.flatMap((found) => [...found.counts, ...found.others, found, found.safe ?? {}]),
    ...compared(),
  ];
  const isDraft = work.layout && !elsewhere.some((each) => same(each.layout, shown()));
  if (isDraft && !pin("Your draft")) tell(NO_PIN_LEFT);
  work.layout = layout;
  delete work.settings.assumed;
}

export const follow = oneAtATime(() => {
  const { search } = kept;
  if (!search) return null;
  return async () => {
    const reply = await ask(`search/${search.number}`);
    if (search !== kept.search) return;
    status = reply;
    if (!reply.running) kept.search = null;
    if (reply.result) keep({ ...search, ...reply.result });
    // Whoever has moved a corner meanwhile keeps it.
    if (idOf(result()) === idOf(search) && same(search.before, work.layout ?? null)) takeOver(result().layout);
    changed();
    if (reply.running) await new Promise((resume) => setTimeout(resume, POLL));
  };
});

async function start() {
  if (isChecked() && isFaulty()) return goToError();
  insisting = !controllerAnswer();
  if (insisting) {
    go("zones");
    return goTo($("#controller input"));
  }
  if (starting) return;
  starting = true;
  try {
    const zones = Number($("#most-zones").value);
    const { form, layout = null } = structuredClone(work);
    const { number, inputs } = await ask("search", { form, zones, search: kept.search?.number });
    kept.search = { run: setup.run, number, before: layout, inputs };
    status = { running: true, stage: "Starting" };
  } finally {
    starting = false;
  }
  go("zones");
  follow();
}

function invitation() {
  if (status?.error) return status.error;
  if (!controllerAnswer()) return insisting ? "Answer one question first." : "One question, and then the search.";
  if (kept.results.length) return "The aisle or its orders have changed since the last search.";
  return "The search finds the best layout for each number of zones, and what it gains.";
}

const counts = Array.from({ length: setup.most_zones - 1 }, (_, k) => k + 2);
fill(
  $("#most-zones"),
  counts.map((count) => html("option", { value: count }, `${count} zones`)),
);
bind($("#most-zones"), () => work.settings, "zones", `${setup.zones}`);
for (const id of ["#optimise", "#find"]) $(id).addEventListener("click", attempt(start));
$("#stop").addEventListener(
  "click",
  attempt(() => ask(`search/${kept.search.number}/stop`, {})),
);

onChange(() => {
  const running = Boolean(kept.search);
  $("#progress").hidden = !running;
  $("#before-search").hidden = running || Boolean(known.aisle && result() && !status?.error);
  $("#invitation").textContent = invitation();
  $("#invitation").className = status?.error ? "error" : insisting && !controllerAnswer() ? "notice" : "";
  if (!running || !status) return;
  $("#stage").textContent = status.stopping ? "Stopping" : `${status.stage}. Stop keeps the best so far.`;
  $("#stop").disabled = Boolean(status.stopping);
  if (status.total) $("#progress progress").value = status.done / status.total;
  else $("#progress progress").removeAttribute("value");
});
