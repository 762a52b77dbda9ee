// The report and the lists for the layout on screen.
import { $, button, fill, html, redraw } from "./dom.js";
import { field } from "./fields.js";
import { same } from "./geometry.js";
import { result } from "./results.js";
import { attempt, download } from "./server.js";
import { asShown, onChange, setup, shown, work } from "./state.js";

const FILES = [
  { name: "report.html", title: "Report", use: "To read, print or mail" },
  { name: "slots.csv", title: "Slot list", use: "Each slot's zone" },
  { name: "skus.csv", title: "SKU list", use: "Each SKU's zone", orders: true },
  { name: "results.zip", title: "Everything", use: "Keep it for the next review" },
];

const BYLINE = [
  { key: "site", label: "Site", hint: "By default, the aisle's name", wide: true },
  { key: "author", label: "Author", wide: true },
];

/** Which search found the layout on screen, so that the report is that search's. */
function searched() {
  const found = result();
  if (!found || !same(found.layout, shown())) return {};
  return {
    search: found.run === setup.run ? found.number : null,
    zones: found.most_zones,
    recommended: !found.stopped,
  };
}

function fetcher(path, name, text) {
  async function click({ target }) {
    if (target.ariaBusy) return;
    Object.assign(target, { ariaBusy: true, textContent: "Writing…" });
    try {
      await download(`${path}/${name}`, { ...asShown(), ...searched() }, name);
    } finally {
      Object.assign(target, { ariaBusy: null, textContent: text });
    }
  }
  return button({ "aria-label": `Download ${name}`, click: attempt(click) }, text);
}

/** A row that downloads a file from `path`. A list comes for Excel too, which then keeps its leading zeros. */
export function offer({ name, title, use }, path) {
  const workbook = name.replace(/csv$/, "xlsx");
  return html(
    "div",
    { class: "bar" },
    html("div", {}, html("p", {}, html("strong", {}, title)), html("p", { class: "quiet" }, use)),
    workbook === name
      ? fetcher(path, name, "Download")
      : [fetcher(path, name, "CSV"), fetcher(path, workbook, "Excel")],
  );
}

fill(
  $("#byline"),
  BYLINE.map((each) => field(each, "settings")),
);

onChange(() => {
  const offered = FILES.filter((file) => !file.orders || work.form.kind === "orders");
  redraw($("#downloads"), offered, () => offered.map((file) => offer(file, "export")));
});
