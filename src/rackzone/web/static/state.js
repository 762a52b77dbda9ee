// What the page knows. `kept` survives a reload. Its `work` is what Save writes, and what Undo brings back.
import { $ } from "./dom.js";
import { keepingFocus } from "./focus.js";
import { fitted, sketch } from "./geometry.js";
import { ask, oneAtATime } from "./server.js";
import { restore, store } from "./storage.js";

const MOST_UNDONE = 100;

export const setup = await ask("setup");

export const kept = restore(setup.run) ?? {
  run: setup.run,
  view: "aisle",
  work: setup.work, // form, layout, pins, settings, previous; the layout is missing until one is chosen or dragged
  rack: setup.rack, // the last without a fault
  past: [], // earlier work as JSON, each with the view in which it was changed
  undone: [],
  search: null, // the one that is running
  results: [], // of those that have ended, oldest first
};

export const work = kept.work;

export const known = {
  form: null, // the last form that the server checked, as JSON
  aisle: null, // what it said of that form
};

const listeners = [];
export const onChange = (listener) => listeners.push(listener);

let latest = JSON.stringify(work);
let lastGesture = null;

/** Draw everything anew. Changes to the work within one `gesture`, such as a drag or a typed word, are undone as one. */
export function changed(gesture = null) {
  const now = JSON.stringify(work);
  if (now !== latest) {
    if (!gesture || gesture !== lastGesture)
      kept.past = [...kept.past, { work: latest, view: kept.view }].slice(-MOST_UNDONE);
    [latest, lastGesture, kept.undone] = [now, gesture, []];
  }
  store(kept);
  keepingFocus(() => {
    for (const listener of listeners) listener();
  });
}

export function endGesture() {
  lastGesture = null;
}

export function replaceWork(other) {
  delete work.layout;
  Object.assign(work, other);
}

/** Take the newest work off one stack, and put the present on the other. */
export function travel(from, to) {
  const step = kept[from].pop();
  if (!step) return;
  kept[to].push({ work: latest, view: step.view });
  replaceWork(JSON.parse(step.work));
  [latest, lastGesture, kept.view] = [JSON.stringify(work), null, step.view];
  edited();
}

export const isChecked = () => known.form === JSON.stringify(work.form);
export const isFaulty = () => known.aisle?.errors.length > 0;
export const isReady = () => isChecked() && !isFaulty();

/** The layout on screen: the one asked for, cut to the rack as it is typed now. */
export const shown = () => fitted(work.layout ?? sketch(kept.rack), kept.rack);

/** The work as the server takes it. */
export const asShown = () => ({ ...work, layout: shown() });

export function show(layout, gesture = null) {
  work.layout = layout;
  changed(gesture);
}

export const check = oneAtATime(() => {
  if (isChecked()) return null;
  const form = JSON.stringify(work.form);
  return async () => {
    const aisle = await ask("aisle", { form: JSON.parse(form) });
    Object.assign(known, { form, aisle });
    kept.rack = aisle.rack ?? kept.rack;
    changed();
  };
});

export function edited(gesture = null) {
  $("#trouble").hidden = true; // it spoke of the form as it was
  changed(gesture);
  check();
}

/** All that a layout's figures depend on. Location codes tell which totes of a stock file are in the rack. */
export function inputs(form = work.form, stamp = known.aisle?.stamp) {
  const { values, name: _, ...demand } = form;
  const counts = ([key, text]) =>
    text && !key.startsWith("layout.") && (demand.stock.length || !setup.naming_keys.includes(key));
  return JSON.stringify([Object.entries(values).filter(counts).sort(), demand, stamp]);
}
