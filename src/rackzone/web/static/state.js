// What the page knows. `kept` survives a reload. Its `work` is what Save writes, and what Undo brings back.
import { $ } from "./dom.js";
import { keepingFocus } from "./focus.js";
import { fitted, sketch } from "./geometry.js";
import { ask, oneAtATime } from "./server.js";
import { restore, store } from "./storage.js";

const MOST_UNDONE = 100;
const MOST_REMEMBERED = 200;

/** The search's answer that a scenario file holds, as a list. One that was damaged by an edit is left out. */
export function savedAnswers({ found }) {
  try {
    const answer = JSON.parse(found);
    return [answer.answer, answer.counts, answer.others, answer.judged].every(Array.isArray) ? [answer] : [];
  } catch {
    return [];
  }
}

/** The answer is kept with the results, and not with the work that Undo brings back. */
export const withoutAnswer = ({ found: _, ...rest }) => rest;

export const setup = await ask("setup");

export const kept = restore(setup.run) ?? {
  run: setup.run,
  view: "aisle",
  work: withoutAnswer(setup.work), // form, layout, pins, settings, previous; there is no layout until one is chosen
  rack: setup.rack, // as it is drawn. While a value is wrong, it is the rack from before that edit
  today: null, // today's zones in that rack
  past: [], // earlier work as JSON, each with the view in which it was changed
  undone: [],
  search: null, // the one that is running
  results: savedAnswers(setup.work), // of those that have ended, oldest first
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

/** The layout on screen: the one asked for, else today's, else a sketch; cut to fit the rack. */
export const shown = () => fitted(work.layout ?? kept.today ?? sketch(kept.rack), kept.rack);

export const isSketch = () => !work.layout && !kept.today;

/** The work as the server takes it. */
export const asShown = () => ({ ...work, layout: shown() });

export function show(layout, gesture = null) {
  work.layout = layout;
  changed(gesture);
}

const drawnFor = new Map(); // from each form that was checked, as JSON, to the rack and today's zones drawn for it

/**
 * On the way from 120 to 12O, a field holds 1 and 12, which are valid but were never meant. So a wrong value brings
 * back the rack from before the edit. Undo's steps are just those states.
 */
function drawnBeforeTheEdit() {
  const formOf = (step) => JSON.stringify(JSON.parse(step.work).form);
  const step = kept.past.findLast((each) => drawnFor.has(formOf(each)));
  return step ? drawnFor.get(formOf(step)) : kept;
}

export const check = oneAtATime(() => {
  if (isChecked()) return null;
  const form = JSON.stringify(work.form);
  return async () => {
    const aisle = await ask("aisle", { form: JSON.parse(form) });
    Object.assign(known, { form, aisle });
    const hasToday = aisle.rack && !aisle.errors.some(({ place }) => place.startsWith("layout"));
    const before = hasToday ? aisle : drawnBeforeTheEdit();
    const rack = aisle.rack ?? before.rack;
    const today = before.today && (hasToday ? before.today : fitted(before.today, rack));
    Object.assign(kept, { rack, today });
    drawnFor.set(form, { rack, today });
    if (drawnFor.size > MOST_REMEMBERED) drawnFor.delete(drawnFor.keys().next().value);
    changed();
  };
});

export function edited(gesture = null) {
  $("#trouble").hidden = true; // it spoke of the form as it was
  changed(gesture);
  check();
}

/** The server's digest of all that a layout's figures depend on, for the form that it checked last. */
export const inputs = () => known.aisle?.fingerprint ?? "";
