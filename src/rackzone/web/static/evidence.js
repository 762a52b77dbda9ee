// What shows at a glance that an export was read rightly: its hottest SKUs, and its lines over time.
import { chart } from "./chart.js";
import { $, html, redraw, table } from "./dom.js";
import { day, number, percent } from "./format.js";
import { known, onChange, work } from "./state.js";

function hottest(skus) {
  const described = skus.some(({ description }) => description);
  const row = ({ sku, description, lines, order_share }) => [
    sku,
    ...(described ? [description] : []),
    number(lines),
    percent(order_share, 1),
  ];
  return [
    html("h2", {}, "The hottest SKUs"),
    html("p", { class: "quiet" }, "Are these all goods from this rack? Freight and fees are not."),
    table(["SKU", ...(described ? ["Description"] : []), "Lines", "Share"], skus.map(row), described ? [0, 1] : [0]),
  ];
}

function overTime({ unit, periods }) {
  const format = (k) => (periods[k].start.includes("-") ? day(periods[k].start) : periods[k].start);
  const across = {
    title: unit === "week" ? "Week from" : "Period",
    ticks: [...periods.keys()],
    span: [-0.5, periods.length - 0.5],
    room: 90,
    format,
  };
  const series = [{ kind: "bars", points: periods.map(({ lines }, k) => [k, lines]) }];
  return [html("h2", {}, `Lines per ${unit}`), chart({ series, across, up: { title: "Lines" }, height: 160 })];
}

onChange(() => {
  const evidence = work.form.kind === "orders" && known.aisle?.orders?.evidence;
  redraw($("#hottest"), evidence, () => evidence && hottest(evidence.hottest));
  redraw($("#weeks"), evidence, () => evidence?.periods?.length && overTime(evidence));
});
