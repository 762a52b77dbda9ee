// The search's answer: in one sentence, then by zone count, then the grounds for it.
import { chart, perCent } from "./chart.js";
import { $, button, folded, html, link, notices, paragraphs, redraw, titled } from "./dom.js";
import { number, signed } from "./format.js";
import { same } from "./geometry.js";
import { bestByCount, holding, result } from "./results.js";
import { known, onChange, show, shown } from "./state.js";
import { go, goTo } from "./views.js";

const KEPT = "The last search was stopped before it found anything better, so this is the earlier answer.";
const TODAY_CHANGED = "Today's zones have changed since this search.";
const UNKNOWN = "You do not know yours yet, and it decides which zones to draw.";

function card({ name, layout, throughput, unzoned }, id, recommended) {
  const zoned = layout.rectangles?.length !== 0;
  return button(
    { id, "aria-pressed": `${same(layout, shown())}`, click: () => show(layout) },
    html("span", {}, name, recommended && html("span", { class: "tag" }, "recommended")),
    html("strong", {}, zoned && signed(throughput / unzoned - 1)),
    html(
      "span",
      { class: "quiet" },
      `${number(throughput)} totes/h`,
      zoned && `, against ${number(unzoned)} without zones`,
    ),
  );
}

function answer(found, counts, remarks) {
  const cards = (rows) => html("div", { class: "counts" }, rows);
  const stateIt = () => {
    go("aisle");
    goTo($("#controller :checked"));
  };
  return [
    html("p", { class: "lead" }, found.answer),
    notices([...remarks, ...found.warnings]),
    cards(counts.map((row, k) => card(row, `count-${k}`, same(row.layout, found.layout)))),
    found.controllers && [
      html("h3", {}, "The controller"),
      html("p", {}, `${UNKNOWN} `, link("State it", stateIt)),
      cards(found.others.map((row, k) => card(row, `other-${k}`))),
    ],
    found.certainty.length && [html("h3", {}, "How sure is it?"), paragraphs(found.certainty)],
    found.moves.length && folded("What it takes", paragraphs(found.moves)),
    folded("In detail", paragraphs([...found.detail, ...(found.controllers ? [] : found.advice)])),
    button({ id: "to-work", class: "next", click: () => go("lists") }, "Next: put it to work"),
  ];
}

function ageing({ words, gains, days, low, high }) {
  const series = [
    {
      name: "Likely range, at your interval",
      points: [
        [days, low],
        [days, high],
      ],
      look: "range",
    },
    { name: "Expected gain", points: gains, kind: "both" },
  ];
  const ticks = gains.map(([interval]) => interval);
  const across = { title: "Days between refreshes of the SKU list", ticks, span: [0, ticks.at(-1)], room: 24 };
  const up = { title: "Gain over no zones", format: perCent };
  return [html("h2", {}, "How the recommended zones age"), html("p", {}, words), chart({ series, across, up })];
}

onChange(() => {
  const found = result();
  const counts = found ? bestByCount() : [];
  const remarks = [
    found && found !== holding().at(-1) && KEPT,
    found && !same(found.today, known.aisle.today) && TODAY_CHANGED,
  ];
  const pressed = found && [...counts, ...found.others].map((row) => same(row.layout, shown()));
  redraw(
    $("#answer"),
    [found?.number, counts, remarks, pressed],
    () => found && answer(found, counts, remarks.filter(Boolean)),
  );
  redraw(
    $("#controllers"),
    found?.number,
    () => found?.controllers && [titled(found.controllers), paragraphs(found.advice)],
  );
  redraw($("#ageing"), found?.number, () => found?.ageing && ageing(found.ageing));
});
