// The search's answer: in one sentence, then by zone count, then the grounds for it.
import { chart, perCent } from "./chart.js";
import { $, button, folded, html, link, notices, paragraphs, redraw, titled } from "./dom.js";
import { number, signed } from "./format.js";
import { same } from "./geometry.js";
import { assumedPolicy, bestByCount, holding, idOf, result } from "./results.js";
import { known, onChange, show, shown, work } from "./state.js";
import { go, goTo } from "./views.js";

const KEPT = "The last search was stopped before it found anything better, so this is the earlier answer.";
const TODAY_CHANGED = "Today's zones have changed since this search.";
const ONLY_IF = "These gain more in that case, but may lose in another. Measure more before you draw them.";
const UNKNOWN = "You do not know yours yet, and it decides which zones to draw.";

const isPressed = ({ layout, assumed = "" }) => same(layout, shown()) && assumed === assumedPolicy();

/** A card for another controller has that one's name in `assumed`, and all figures on the page then follow it. */
function card({ name, layout, throughput, unzoned, assumed = "" }, id, recommended) {
  function click() {
    work.settings.assumed = assumed;
    show(layout);
  }
  const zoned = layout.rectangles?.length !== 0;
  return button(
    { id, "aria-pressed": `${isPressed({ layout, assumed })}`, click },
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

const safeCard = ({ name, layout, note }) =>
  button(
    { id: "safe", "aria-pressed": `${same(layout, shown())}`, click: () => show(layout) },
    html("span", {}, name),
    html("span", { class: "quiet" }, note),
  );

function answer(found, counts, remarks) {
  const cards = (rows) => html("div", { class: "counts" }, rows);
  const stateIt = () => {
    go("aisle");
    goTo($("#controller :checked"));
  };
  return [
    html("p", { class: "lead" }, found.answer[0]),
    paragraphs(found.answer.slice(1)),
    notices(found.caveats),
    found.safe && cards(safeCard(found.safe)),
    notices([...remarks, ...found.warnings]),
    found.compromise && [
      cards(card({ ...found.compromise, name: "Zones that hold up" }, "compromise", true)),
      html("h3", {}, "If the likeliest explanation is right"),
      html("p", { class: "quiet" }, ONLY_IF),
    ],
    cards(counts.map((row, k) => card(row, `count-${k}`, same(row.layout, found.layout)))),
    found.controllers && [
      html("h3", {}, "The controller"),
      html("p", {}, `${UNKNOWN} `, link("State it", stateIt)),
      cards(found.others.map((row, k) => card(row, `other-${k}`))),
    ],
    found.certainty.length && [html("h3", {}, "How sure is it?"), paragraphs(found.certainty)],
    found.next_steps.length && [html("h3", {}, "What to do next"), paragraphs(found.next_steps)],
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
  const pressed = found && [...counts, ...found.others, found].map(isPressed);
  redraw(
    $("#answer"),
    [idOf(found), counts, remarks, pressed, same(found?.safe?.layout, shown())],
    () => found && answer(found, counts, remarks.filter(Boolean)),
  );
  redraw(
    $("#controllers"),
    idOf(found),
    () => found?.controllers && [titled(found.controllers), paragraphs(found.advice)],
  );
  redraw($("#gains"), idOf(found), () => found?.explanations && titled(found.explanations));
  redraw($("#aisles"), idOf(found), () => found?.aisles && titled(found.aisles));
  redraw($("#ageing"), idOf(found), () => found?.ageing && ageing(found.ageing));
});
