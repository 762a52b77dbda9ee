// The report and the lists for the layout on screen.
import { $, button, html, redraw } from "./dom.js";
import { result } from "./results.js";
import { attempt, download } from "./server.js";
import { asShown, onChange, work } from "./state.js";

const FILES = [
  { name: "report.html", title: "Report", use: "To read, print or mail" },
  { name: "slots.csv", title: "Slot list", use: "Each slot's zone" },
  { name: "skus.csv", title: "SKU list", use: "Each SKU's zone", orders: true },
  { name: "results.zip", title: "Everything", use: "Keep it for the next review" },
];

function fetcher(path, name, text) {
  async function click({ target }) {
    if (target.ariaBusy) return;
    Object.assign(target, { ariaBusy: true, textContent: "Writing…" });
    try {
      await download(`${path}/${name}`, { ...asShown(), search: result()?.number }, name);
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

onChange(() => {
  const offered = FILES.filter((file) => !file.orders || work.form.kind === "orders");
  redraw($("#downloads"), offered, () => offered.map((file) => offer(file, "export")));
});
