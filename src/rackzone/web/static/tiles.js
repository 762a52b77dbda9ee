// Above the rack: what the layout on screen delivers, what it gains, and what holds it back.
import { $, fill, html } from "./dom.js";
import { busyOf, figuresOf, gain, onScreen, throughputOf } from "./figures.js";
import { NONE, number, percent, signed } from "./format.js";
import { same, UNZONED } from "./geometry.js";
import { result } from "./results.js";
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
  return tile("lift-busy", "The lift is busy", busy ? about(busy) + percent(busy.lift) : NONE, bar);
}

onChange(() => {
  if (!known.aisle) return;
  const figures = isFaulty() ? { current: true } : onScreen();
  const [found, busy, best] = [throughputOf(figures), busyOf(figures), result()?.layout];
  const [{ aisles }, { today, expects, assumed }] = [kept.rack, known.aisle];
  const name = found?.estimate ? "A first estimate" : expects ? "Expected throughput" : "Throughput";
  const lead = html("span", { class: found?.estimate ? "lead estimate" : "lead" }, throughputText(found));
  const note = aisles > 1 ? `${throughputText(found, aisles)} in all ${aisles} aisles` : assumed && `for ${assumed}`;
  fill(
    $("#figures"),
    tile("throughput", name, [lead, html("small", {}, " totes/h")], note),
    against(figures, "gain", "Against no zones", UNZONED),
    against(figures, "over-today", "Against today", !same(today, UNZONED) && today),
    against(figures, "over-best", "Against recommended", ![shown(), UNZONED].some((each) => same(best, each)) && best),
    gauge(busy),
  );
  $("#figures").classList.toggle("behind", !figures.current);
  $("#bottleneck").textContent = BOTTLENECKS[busy?.bottleneck] ?? "";
  $("#method p").textContent = figures.settled?.method ?? figures.quick?.method ?? "";
});
