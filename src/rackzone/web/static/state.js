// What the page knows. `kept` is the user's own work, and survives a reload.
import { $ } from "./dom.js";
import { fitted, sketch } from "./geometry.js";
import { ask, oneAtATime } from "./server.js";

export const setup = await ask("setup");

function restored() {
  try {
    const stored = JSON.parse(localStorage.getItem("rackzone"));
    return stored?.run === setup.run ? stored : null;
  } catch {
    return null;
  }
}

export const kept = restored() ?? {
  run: setup.run,
  step: "aisle",
  form: setup.form,
  layout: setup.layout, // null until one is chosen or dragged
  rack: setup.rack, // the last without a fault
  before: null, // the form and layout that an opened scenario replaced
  pins: [],
  mostZones: setup.zones,
  search: null, // its number, the form that it was given, and the layout on screen when it began
};

export const known = {
  form: null, // the last form that the server checked, as JSON
  aisle: null, // what it said of that form
  search: null, // the progress or result of kept.search
};

const listeners = [];
export const onChange = (listener) => listeners.push(listener);

export function changed() {
  try {
    localStorage.setItem("rackzone", JSON.stringify(kept));
  } catch {
    // A browser that stores nothing still has a working page.
  }
  for (const listener of listeners) listener();
}

export const isChecked = () => known.form === JSON.stringify(kept.form);
export const isFaulty = () => known.aisle?.errors.length > 0;
export const isReady = () => isChecked() && !isFaulty();

/** The layout on screen: the one asked for, cut to the rack as it is typed now. */
export const shown = () => fitted(kept.layout ?? sketch(kept.rack), kept.rack);

export function show(layout) {
  kept.layout = layout;
  changed();
}

export const check = oneAtATime(() => {
  if (isChecked()) return null;
  const form = JSON.stringify(kept.form);
  return async () => {
    const aisle = await ask("aisle", { form: JSON.parse(form) });
    Object.assign(known, { form, aisle });
    kept.rack = aisle.rack ?? kept.rack;
    changed();
  };
});

export function edited() {
  $("#trouble").hidden = true; // it spoke of the form as it was
  changed();
  check();
}

/** The part of a form that a layout's figures depend on: all but today's layout. */
export const physics = (form) => JSON.stringify(form, (key, value) => (key.startsWith("layout.") ? undefined : value));

/** The search's result, while it still holds for the form. */
export const result = () =>
  (known.search?.result && physics(kept.search.form) === physics(kept.form) && known.search.result) || null;
