// The searches that have ended. While their inputs hold, none is lost to a later one.
import { zoneCount } from "./geometry.js";
import { inputs, kept, work } from "./state.js";

const MOST_KEPT = 16;

/** `found` is the server's reply with the search's `inputs`, its `number`, and the `run` of the server that made it. */
export function keep(found) {
  kept.results = [...kept.results.filter((each) => idOf(each) !== idOf(found)), found].slice(-MOST_KEPT);
}

export const idOf = (found) => found && `${found.run}/${found.number}`;

export function holding() {
  const now = inputs();
  return kept.results.filter((each) => each.inputs === now);
}

const beats = (one, other, margin) => one.searched > other.searched + margin;

/** The one to lead with: the latest, unless that was stopped before it had beaten an earlier one. */
export const result = () =>
  holding().reduce((lead, next) => (!lead || !next.stopped || beats(next, lead, next.margin) ? next : lead), null);

/** The lift policy that the figures are for, if the planner chose the card of another one; else "". */
export const assumedPolicy = () =>
  result()?.others.find(({ assumed }) => assumed === work.settings.assumed)?.assumed ?? "";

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
