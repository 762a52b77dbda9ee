// Hand on: the downloads for the layout on screen, and the commands that repeat the page's work.
import { $, button, html, link, redraw } from "./dom.js";
import { same } from "./geometry.js";
import { saveScenario } from "./scenarios.js";
import { attempt, download } from "./server.js";
import { kept, known, onChange, result, setup, shown } from "./state.js";

const FILES = [
  { name: "report.html", title: "Report", use: "To read, print or mail" },
  { name: "slots.csv", title: "Slot list", use: "Each slot's zone" },
  { name: "skus.csv", title: "SKU list", use: "Each SKU's zone", orders: true },
  { name: "skus.xlsx", title: "SKU list for Excel", use: "Keeps leading zeros", orders: true },
  { name: "scenario.toml", title: "Scenario", use: "The aisle with this layout", path: "scenario" },
  { name: "results.zip", title: "Everything", use: "With the figures as JSON" },
];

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
    html(
      "div",
      {},
      html("p", {}, html("strong", {}, title), html("span", { class: "quiet" }, ` ${name}`)),
      html("p", { class: "quiet" }, use),
    ),
    button({ "aria-label": `Download ${name}`, click: attempt(click) }, "Download"),
  );
}

/** The commands, each with the files that it needs. */
function commands({ search, stopped, quoted, inputs, name, lines, simulated }) {
  const note = (...parts) => html("p", { class: "quiet" }, parts);
  const line = (text) => text.split(" ").map((word, k) => [k > 0 && " ", html("code", {}, word)]); // no break in --out
  const block = (texts) =>
    html(
      "pre",
      {},
      texts.map((text, k) => [k > 0 && "\n", html("span", {}, line(text))]),
    );
  const named = (file) => (file === setup.sample_orders ? html("a", { href: file, download: file }, file) : file);
  const beside = () =>
    inputs.length && [", with ", inputs.map((file, k) => [k > 0 && " and ", named(file)]), " beside it"];
  return [
    search && [note("The search. ", link(`Save ${name}`, saveScenario), beside(), ", and run:"), block([search])],
    stopped && note("The search was stopped, so no command repeats it."),
    note("The layout on screen. Download scenario.toml", beside(), ", and run:"),
    block(lines),
    simulated && note("The first prints its throughput, and the second writes its files."),
    quoted && note("The search used other random numbers, so the two figures differ by about their ±."),
  ];
}

onChange(() => {
  if (!known.aisle) return;
  const { kind, orders, stock, name } = kept.form;
  const offered = FILES.filter((file) => !file.orders || kind === "orders");
  redraw($("#downloads"), offered, () => offered.map(offer));
  const found = result();
  const facts = {
    search: found && same(kept.search.form, kept.form) && found.command,
    stopped: found && !found.command,
    quoted: found?.quoted.some(({ layout }) => same(layout, shown())),
    inputs: kind === "orders" ? [orders, stock].flatMap((file) => (file ? [file.name] : [])) : [],
    name,
    lines: known.aisle.commands,
    simulated: known.aisle.simulated,
  };
  redraw($("#commands"), facts, () => commands(facts));
});
