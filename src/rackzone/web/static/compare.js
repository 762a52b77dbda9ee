// The layouts that the one on screen is compared with, and the pins among them.
import { $, button, html, redraw } from "./dom.js";
import { compared, figuresOf, gain, throughputOf } from "./figures.js";
import { same, UNZONED, zoneCount } from "./geometry.js";
import { changed, kept, onChange, show, shown, work } from "./state.js";
import { gainText, throughputText } from "./tiles.js";

const MOST_PINS = 12;

function line(row, k) {
  function unpin() {
    work.pins.splice(row.place, 1);
    changed();
  }
  function click() {
    if (row.name === "Recommended") delete work.settings.assumed;
    show(row.layout);
  }
  const count = zoneCount(row.layout);
  const choose = { id: `compared-${k}`, class: "link", disabled: !row.fits, click };
  const remove = { id: `unpin-${k}`, class: "plain", "aria-label": `Remove ${row.name}`, click: unpin };
  const name = button(choose, row.name, count > 1 && html("span", { class: "quiet" }, ` ${count} zones`));
  const cells = [name, row.throughput, row.gain, "place" in row && button(remove, "×")];
  return html(
    "tr",
    { class: row.shown && "shown" },
    cells.map((cell) => html("td", {}, cell)),
  );
}

/** Add the layout on screen to the pins, under the next number. Returns whether there was room for it. */
export function pin(word) {
  if (work.pins.length >= MOST_PINS) return false;
  const last = Math.max(0, ...work.pins.map(({ name }) => Number(name.match(/\d+$/)) || 0));
  work.pins.push({ name: `${word} ${last + 1}`, layout: shown() });
  return true;
}

$("#pin").addEventListener("click", () => {
  pin("Pin");
  changed();
});

onChange(() => {
  const [layout, today] = [shown(), kept.today];
  const rows = compared().map((row) => ({
    ...row,
    shown: same(row.layout, layout),
    throughput: row.fits ? throughputText(throughputOf(figuresOf(row.layout))) : "too large",
    gain: gainText(row.fits && gain(figuresOf(row.layout), figuresOf(today ?? UNZONED))),
  }));
  $("#baseline").textContent = today ? "Against today" : "Against no zones";
  redraw($("#compared"), rows, () => rows.map(line));
  $("#pin").disabled = work.pins.length >= MOST_PINS || work.pins.some((each) => same(each.layout, layout));
});
