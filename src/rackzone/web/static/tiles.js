// Above the rack: what the layout on screen delivers, what it gains, and what holds it back.
import { $, fill, html } from "./dom.js";
import { busyOf, figuresOf, gain, onScreen, throughputOf } from "./figures.js";
import { NONE, number, percent, signed } from "./format.js";
import { same, UNZONED } from "./geometry.js";
import { assumedPolicy, result } from "./results.js";
import { isFaulty, kept, known, onChange, shown } from "./state.js";

const BOTTLENECKS = {
  lift: "The lift is the bottleneck.",
  shuttles: "The busiest shuttles are the bottleneck.",
  buffers: "Full buffers are the bottleneck: the lift stands waiting.",
  "open totes": "The limit of open totes is the bottleneck.",
};

const about = (found) => (found.estimate ? "≈ " : "");

export const gainText = (found) => (found ? about(found) + signed(found.share) : NONE);

export const throughputText = (found, times = 1) => (found ? about(found) + number(times * found.throughput) : NONE);

const tile = (id, name, value, note) =>
  html("div", { id }, html("dt", {}, name), html("dd", {}, value), html("dd", { class: "note" }, note));

function against(figures, id, name, layout) {
  const found = layout && gain(figures, figuresOf(layout));
  return layout && tile(id, name, gainText(found), found && `from ${number(found.baseline)} totes/h`);
}

function gauge(busy) {
  const bar = html("span", { class: "gauge" }, html("span", { style: { width: percent(busy?.lift ?? 0) } }));
  return tile(
    "lift-busy",
    kept.rack.stations.length > 1 || kept.rack.stations[0].sets > 1 ? "The busiest lift" : "The lift is busy",
    busy ? about(busy) + percent(busy.lift) : NONE,
    bar,
  );
}

/** A single lift needs no list, as the gauge shows it. */
const liftsInWords = (lifts) =>
  lifts.length > 1
    ? `Share of the time at work: ${lifts.map(([name, share]) => `${name}, ${percent(share)}`).join("; ")}.`
    : "";

onChange(() => {
  if (!known.aisle) return;
  const figures = isFaulty() ? { current: true } : onScreen();
  const [found, busy, best] = [throughputOf(figures), busyOf(figures), result()?.layout];
  const [{ aisles }, { today }, { expects }, assumed] = [kept.rack, kept, known.aisle, figures.quick?.assumed];
  const name = found?.estimate ? "A first estimate" : expects ? "Expected throughput" : "Throughput";
  const lead = html("span", { class: found?.estimate ? "lead estimate" : "lead" }, throughputText(found));
  const isOther = Boolean(assumedPolicy());
  const which = known.aisle.codes.own ? `if all ${aisles} aisles are even` : `in all ${aisles} aisles`;
  const inAll = aisles > 1 && !isOther && `${throughputText(found, aisles)} ${which}`;
  const measured = figures.quick?.as_measured && "by the likeliest explanation";
  const note = measured || inAll || (assumed && `for ${assumed}`);
  fill(
    $("#figures"),
    tile("throughput", name, [lead, html("small", {}, " totes/h")], note),
    against(figures, "gain", "Against no zones", UNZONED),
    against(figures, "over-today", "Against today", ![shown(), UNZONED].some((each) => same(today, each)) && today),
    against(
      figures,
      "over-best",
      "Against recommended",
      !isOther && ![shown(), UNZONED].some((each) => same(best, each)) && best,
    ),
    gauge(busy),
  );
  $("#figures").classList.toggle("behind", !figures.current);
  $("#bottleneck").textContent = BOTTLENECKS[busy?.bottleneck] ?? "";
  $("#lifts").textContent = liftsInWords(busy?.lifts ?? []);
  $("#method p").textContent = figures.settled?.method ?? figures.quick?.method ?? "";
});
