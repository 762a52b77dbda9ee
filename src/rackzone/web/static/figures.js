// The figures of every layout in sight. A reply is filed under the form and layout that it answers,
// so however late it comes, it cannot stand in for another's.
import { fitted, same, UNZONED } from "./geometry.js";
import { ask, oneAtATime, Refusal } from "./server.js";
import { changed, isReady, kept, known, onChange, physics, result, shown } from "./state.js";

const REST = 250; // ms without a move before a layout is simulated
const MOST_FILED = 1000;

const filed = new Map();
let resting = true;
let timer;
let lastKey;
let newest = null;

const keyOf = (layout) => physics(kept.form) + JSON.stringify(layout);

/** The layouts that the one on screen is compared with. */
export function compared() {
  const found = result();
  const today = known.aisle?.today;
  const rows = [
    { name: "No zoning", layout: !same(today, UNZONED) && UNZONED },
    { name: "Today", layout: today },
    { name: "Recommended", layout: found?.layout },
    { name: "Best found", layout: found && !same(found.best, found.layout) && found.best },
    ...kept.pins.map((pin) => ({ ...pin, pin })),
  ];
  return rows
    .filter((row) => row.layout)
    .map((row) => ({ ...row, fits: same(fitted(row.layout, kept.rack), row.layout) }));
}

/** { quick, simulated }, as far as they have come. A layout that the search quoted keeps that figure. */
export function figuresOf(layout) {
  const figures = filed.get(keyOf(layout)) ?? {};
  const quoted = result()?.quoted.find((each) => same(each.layout, layout));
  return quoted && figures.quick ? { ...figures, simulated: { ...quoted, loads: figures.simulated?.loads } } : figures;
}

/** The figures of the layout on screen; until they come, the newest that did. */
export function onScreen() {
  const figures = figuresOf(shown());
  newest = figures.quick ? figures : newest;
  return { ...newest, current: Boolean(figures.quick) };
}

export const isSimulated = (figures) => figures.simulated?.throughput != null;

/** The gain of one layout on another. A simulated figure is never set against an estimate. */
export function gain(one, other) {
  const kind = isSimulated(one) && isSimulated(other) ? "simulated" : "quick";
  if (!one[kind]?.throughput || !other[kind]?.throughput) return null;
  return { share: one[kind].throughput / other[kind].throughput - 1, estimate: kind === "quick" && one.quick.estimate };
}

function fetcher(kind, path, isDue) {
  return oneAtATime(() => {
    if (!isReady() || !isDue()) return null;
    const wanted = [shown(), ...compared().flatMap((row) => (row.fits ? [row.layout] : []))];
    const layout = wanted.find((each) => !filed.get(keyOf(each))?.[kind]);
    if (!layout) return null;
    const key = keyOf(layout);
    return async () => {
      const reply = await ask(path, { form: kept.form, layout }).catch((error) => {
        if (error instanceof Refusal) return { refused: error.message };
        throw error;
      });
      filed.set(key, { ...filed.get(key), [kind]: reply });
      if (filed.size > MOST_FILED) filed.delete(filed.keys().next().value);
      if (kind === "quick" && layout === wanted[0]) newest = filed.get(key); // a drag has moved on, but not far
      changed();
    };
  });
}

const estimate = fetcher("quick", "layout", () => true);
const simulate = fetcher("simulated", "simulate", () => resting && known.aisle.simulated);

onChange(() => {
  const key = keyOf(shown());
  if (key !== lastKey) {
    [lastKey, resting] = [key, false];
    clearTimeout(timer);
    timer = setTimeout(() => {
      resting = true;
      simulate();
    }, REST);
  }
  estimate();
  simulate();
});
