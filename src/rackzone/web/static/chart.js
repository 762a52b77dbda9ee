// Line and bar charts, drawn for the width that they get.
import { fill, html, svg } from "./dom.js";
import { number } from "./format.js";

const MARGIN = { left: 46, right: 16, top: 24, bottom: 36 }; // px

/** Round values from `least` to `most`, about `count` of them. */
function roundTicks(least, most, count) {
  const rough = (most - least || 1) / count;
  const step = [1, 2, 5, 10]
    .map((factor) => factor * 10 ** Math.floor(Math.log10(rough)))
    .find((size) => size >= rough);
  const [first, last] = [Math.floor(least / step + 1e-9), Math.ceil(most / step - 1e-9)];
  return Array.from({ length: Math.max(last - first, 1) + 1 }, (_, k) => (first + k) * step);
}

/** Ticks as per cent, with a decimal only where they need one. */
export const perCent = (share) => `${Number((100 * share).toFixed(1))}%`.replace("-", "−");

function marks({ kind = "line", points, look = "" }, x, y, barWidth) {
  const path = `M${points.map(([along, up]) => `${x(along)},${y(up)}`).join("L")}`;
  const bar = ([along, up]) => `M${x(along) - barWidth / 2},${y(0)}V${y(up)}h${barWidth}V${y(0)}Z`;
  const dot = ([along, up]) => svg("circle", { class: `dot ${look}`, cx: x(along), cy: y(up), r: 3.5 });
  if (kind === "bars") return svg("path", { class: "bars", d: points.map(bar).join("") });
  return [kind !== "dots" && svg("path", { class: `line ${look}`, d: path }), kind !== "line" && points.map(dot)];
}

function draw({ series, across, up, height = 210 }, width) {
  const { left, top } = MARGIN;
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const [xs, ys] = [0, 1].map((axis) => series.flatMap(({ points }) => points.map((point) => point[axis])));
  const levels = roundTicks(Math.min(0, ...ys), Math.max(0, ...ys), height / 45);
  const [start, end] = across.span ?? [Math.min(...xs), Math.max(...xs)];
  const x = (value) => left + ((value - start) / (end - start || 1)) * (right - left);
  const y = (value) => bottom - ((value - levels[0]) / (levels.at(-1) - levels[0])) * (bottom - top);
  const room = across.room ?? 46; // px for a label
  const places = [];
  for (const value of across.ticks ?? roundTicks(start, end, (right - left) / 70)) {
    const clear = !places.length || x(value) - x(places.at(-1)) >= room;
    if (clear && value >= start && value <= end + 1e-9 && x(value) + room / 3 < width) places.push(value);
  }
  const text = (at, level, anchor, words) => svg("text", { x: at, y: level, "text-anchor": anchor }, words);
  return [
    svg("path", { class: "grid", d: levels.map((level) => `M${left},${y(level)}H${right}`).join("") }),
    series.map((each) => marks(each, x, y, Math.max(0.8 * (x(1) - x(0)), 1))),
    levels.map((level) => text(left - 6, y(level) + 4, "end", (up.format ?? number)(level))),
    places.map((value) => text(x(value), bottom + 15, "middle", (across.format ?? number)(value))),
    text(0, 11, "start", up.title),
    text((left + right) / 2, bottom + 32, "middle", across.title),
  ];
}

/**
 * Each of `series` has `points`, and may have a `name` for the legend, a `look`, and a `kind`: line, dots, both or bars.
 * The axes `across` and `up` have a `title`, and may have a `format`; the first also `ticks`, a `span` and `room`.
 */
export function chart(plan) {
  const label = `${plan.up.title}, by ${plan.across.title.toLowerCase()}`;
  const picture = svg("svg", { height: plan.height ?? 210, role: "img", "aria-label": label });
  const key = ({ name, look = "", kind }) => {
    const mark =
      kind === "dots"
        ? svg("circle", { class: `dot ${look}`, cx: 14, cy: 4, r: 3.5 })
        : svg("path", { class: `line ${look}`, d: "M1,4H21" });
    return name && html("span", {}, svg("svg", { width: 22, height: 8 }, mark), name);
  };
  const figure = html("figure", { class: "chart" }, picture, html("figcaption", {}, plan.series.map(key)));
  new ResizeObserver(() => figure.clientWidth && fill(picture, draw(plan, figure.clientWidth))).observe(figure);
  return figure;
}
