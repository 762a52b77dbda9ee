// The searches that have ended. While their inputs hold, none is lost to a later one.
import { zoneCount } from "./geometry.js";
import { inputs, kept } from "./state.js";

const MOST_KEPT = 16;

export function keep(search, reply) {
  kept.results = [...kept.results, { ...search, ...reply }].slice(-MOST_KEPT);
}

export function holding() {
  const now = inputs();
  return kept.results.filter((each) => each.inputs === now);
}

const beats = (one, other, margin) => one.searched > other.searched + margin;

/** The one to lead with: the latest, unless that was stopped before it had beaten an earlier one. */
export const result = () =>
  holding().reduce((lead, next) => (!lead || !next.stopped || beats(next, lead, next.margin) ? next : lead), null);

/** The best layout for each count of zones. The leading result's stands, unless another is better beyond chance. */
export function bestByCount() {
  const [lead, best] = [result(), new Map()];
  for (const found of [lead, ...holding()]) {
    for (const card of found.counts) {
      const count = zoneCount(card.layout);
      if (!best.has(count) || beats(card, best.get(count), found.margin)) best.set(count, card);
    }
  }
  return [...best].sort(([one], [other]) => one - other).map(([, card]) => card);
}
