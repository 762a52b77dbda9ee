// Hand on: the downloads for the layout on screen, and the commands that repeat the page's work.
import { $, button, html, redraw } from "./dom.js";
import { same } from "./geometry.js";
import { attempt, download } from "./server.js";
import { kept, known, onChange, result, shown } from "./state.js";

const FILES = [
  { name: "report.html", title: "Report", use: "To read, print or mail" },
  { name: "slots.csv", title: "Slot list", use: "Each slot's zone" },
  { name: "skus.csv", title: "SKU list", use: "Each SKU's zone", orders: true },
  { name: "skus.xlsx", title: "SKU list for Excel", use: "Keeps leading zeros", orders: true },
  { name: "scenario.toml", title: "Scenario", use: "The aisle with this layout", path: "scenario" },
  { name: "results.zip", title: "Everything", use: "With the figures as JSON" },
];

export const saveScenario = (form = kept.form) => download("scenario", { form }, form.name);

function offer({ name, title, use, path = `export/${name}` }) {
  async function click({ target }) {
    Object.assign(target, { disabled: true, textContent: "Writing…" });
    try {
      await download(path, { form: kept.form, layout: shown() }, name);
    } finally {
      Object.assign(target, { disabled: false, textContent: "Download" });
    }
  }
  return html(
    "div",
    { class: "bar" },
    html("div", {}, html("p", {}, html("strong", {}, title)), html("p", { class: "quiet" }, `${use}: ${name}`)),
    button({ "aria-label": `Download ${name}`, click: attempt(click) }, "Download"),
  );
}

function commands(found, inputs) {
  const block = (lines) => html("pre", {}, lines.join("\n"));
  const beside = inputs.length ? `, with ${inputs.join(" and ")} beside it` : "";
  const save = button({ class: "link", click: attempt(() => saveScenario()) }, html("u", {}, `Save ${kept.form.name}`));
  return [
    found && [html("p", { class: "quiet" }, "The search. ", save, `${beside}, and run:`), block([found.command])],
    html("p", { class: "quiet" }, `The layout on screen. Download scenario.toml${beside}, and run:`),
    block(known.aisle.commands),
  ];
}

onChange(() => {
  if (!known.aisle) return;
  const { kind, orders, stock } = kept.form;
  const offered = FILES.filter((file) => !file.orders || kind === "orders");
  redraw($("#downloads"), offered, () => offered.map(offer));
  const inputs = kind === "orders" ? [orders, stock].flatMap((file) => (file ? [file.name] : [])) : [];
  const found = result()?.command && same(kept.search.form, kept.form) && result();
  redraw($("#commands"), [found, inputs, kept.form.name, known.aisle.commands], () => commands(found, inputs));
});
