// The figures of every layout in sight: a quick one at each step of a drag and, where that is only an estimate, a
// settled one after it. A reply is filed under the inputs and layout that it answers, so however late it comes, it
// cannot stand in for another's.
import { fitted, same, UNZONED } from "./geometry.js";
import { assumedPolicy, result } from "./results.js";
import { ask, oneAtATime, Refusal } from "./server.js";
import { changed, inputs, isChecked, isReady, kept, onChange, shown, work } from "./state.js";

const REST = 250; // ms without a move before a layout is settled
const MOST_FILED = 1000;

const filed = new Map();
let resting = true;
let timer;
let lastKey;
let newest = null;

const keyOf = (layout) => inputs() + assumedPolicy() + JSON.stringify(layout);

/** The layouts that the one on screen is compared with. */
export function compared() {
  const { today } = kept;
  const rows = [
    { name: "No zones", layout: !same(today, UNZONED) && UNZONED },
    { name: "Today", layout: today },
    { name: "Recommended", layout: result()?.layout },
    ...work.pins.map((pin, place) => ({ ...pin, place })),
  ];
  return rows
    .filter((row) => row.layout)
    .map((row) => ({ ...row, fits: same(fitted(row.layout, kept.rack), row.layout) }));
}

/** { quick, settled }, as far as they have come. A layout that the search judged keeps that figure. */
export function figuresOf(layout) {
  const figures = filed.get(keyOf(layout)) ?? {};
  const judged = result()?.judged.find((each) => same(each.layout, layout) && each.assumed === assumedPolicy());
  return judged && figures.quick ? { ...figures, settled: { ...figures.settled, ...judged } } : figures;
}

/** The figures of the layout on screen; until they come, the newest that did. */
export function onScreen() {
  const figures = figuresOf(shown());
  newest = figures.quick ? figures : newest;
  return { ...newest, current: Boolean(figures.quick) && isChecked() };
}

const isSettled = (figures) => figures.settled?.throughput != null;

/** { throughput, estimate }, or nothing yet. */
export function throughputOf(figures) {
  if (isSettled(figures)) return { throughput: figures.settled.throughput, estimate: false };
  return figures.quick?.throughput ? figures.quick : null;
}

/** The shares of time that the lift and the shuttles work. */
export const busyOf = ({ quick, settled }) =>
  settled?.busy ?? (quick?.busy && { ...quick.busy, estimate: quick.simulated });

/** The gain of one layout over another, with that one's totes/h. A settled figure is never set against an estimate. */
export function gain(one, other) {
  const kind = isSettled(one) && isSettled(other) ? "settled" : "quick";
  const [throughput, baseline] = [one, other].map((figures) => figures[kind]?.throughput);
  if (!throughput || !baseline) return null;
  return { share: throughput / baseline - 1, baseline, estimate: kind === "quick" && one.quick.estimate };
}

function fetcher(kind, path, isDue) {
  return oneAtATime(() => {
    if (!isReady() || !isDue()) return null;
    const wanted = [shown(), ...compared().flatMap((row) => (row.fits ? [row.layout] : []))];
    const layout = wanted.find((each) => !filed.get(keyOf(each))?.[kind]);
    if (!layout) return null;
    const key = keyOf(layout);
    return async () => {
      const reply = await ask(path, { form: work.form, layout, settings: { assumed: assumedPolicy() } }).catch(
        (error) => {
          if (error instanceof Refusal) return { refused: error.message };
          throw error;
        },
      );
      filed.set(key, { ...filed.get(key), [kind]: reply });
      if (filed.size > MOST_FILED) filed.delete(filed.keys().next().value);
      if (kind === "quick" && layout === wanted[0]) newest = filed.get(key); // a drag has moved on, but not far
      changed();
    };
  });
}

const estimate = fetcher("quick", "layout", () => true);
const settle = fetcher("settled", "settle", () => resting && filed.get(keyOf(shown()))?.quick?.estimate);

onChange(() => {
  const key = keyOf(shown());
  if (key !== lastKey) {
    [lastKey, resting] = [key, false];
    clearTimeout(timer);
    timer = setTimeout(() => {
      resting = true;
      settle();
    }, REST);
  }
  estimate();
  settle();
});
