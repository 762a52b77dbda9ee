// The order file and the stock file: take them, and send them to the server.
import { $, button, html, redraw } from "./dom.js";
import { setOptions } from "./reading.js";
import { ask, attempt, example } from "./server.js";
import { changed, isChecked, kept, onChange, setup } from "./state.js";

const FILES = {
  orders: ["Drop an order export", `CSV or Excel, up to ${setup.upload.most / 1e6} MB`],
  stock: ["Drop a stock file", "Optional: the totes of each SKU"],
};

const sending = { orders: null, stock: null }; // the upload on its way; a newer one aborts it

const lastPart = (name) => name.split(/[\\/]/).at(-1);

/** What was said about one file does not hold for another. */
const optionsBesides = (role) =>
  Object.fromEntries(
    Object.entries(kept.form.options).filter(([key]) => key.startsWith("stock_") !== (role === "stock")),
  );

export async function takeFile(role, file) {
  if (file.size > setup.upload.most) throw new Error(`${file.name}: ${setup.upload.refusal}`);
  kept.step = "orders";
  sending[role]?.abort();
  const upload = new AbortController();
  sending[role] = upload;
  changed();
  try {
    const taken = await ask(`upload/${role}?name=${encodeURIComponent(file.name)}`, file, upload.signal);
    const before = kept.form[role];
    const again = before && lastPart(before.name) === taken.name;
    Object.assign(kept.form, { kind: "orders", [role]: again ? { ...taken, name: before.name } : taken });
    setOptions(again || (before && !before.id) ? kept.form.options : optionsBesides(role));
  } catch (error) {
    if (!upload.signal.aborted) throw error;
  } finally {
    if (sending[role] === upload) sending[role] = null;
    changed();
  }
}

function dropZone(role, file, busy) {
  const [invitation, kinds] = FILES[role];
  const change = attempt(({ target }) => {
    const [chosen] = target.files;
    target.value = "";
    return chosen && takeFile(role, chosen);
  });
  function remove() {
    kept.form.stock = null;
    setOptions(optionsBesides(role));
  }
  const title = file?.id ? lastPart(file.name) : file ? `Drop ${lastPart(file.name)}` : invitation;
  const state = busy ? "Reading…" : file?.id ? "Drop another to replace it" : kinds;
  return [
    html("div", {}, html("p", {}, html("strong", {}, title)), html("p", { class: "quiet" }, state)),
    html(
      "label",
      { class: "button" },
      "Choose",
      html("input", { type: "file", "aria-label": `Choose the ${role} file`, change }),
    ),
    role === "stock" && file && button({ class: "plain", "aria-label": "Remove the stock file", click: remove }, "×"),
  ];
}

for (const role of Object.keys(FILES)) {
  const zone = $(`#${role}-file`);
  zone.addEventListener("dragover", () => zone.classList.add("over"));
  for (const end of ["dragleave", "drop"]) zone.addEventListener(end, () => zone.classList.remove("over"));
}

$("#sample").addEventListener(
  "click",
  attempt(async () => takeFile("orders", await example(setup.sample_orders))),
);

onChange(() => {
  const { form } = kept;
  $("#no-export").hidden = form.kind === "orders" && Boolean(form.orders?.id);
  for (const role of Object.keys(FILES)) {
    const file = form.kind === "orders" ? form[role] : null;
    const busy = Boolean(sending[role] || (file?.id && !isChecked()));
    redraw($(`#${role}-file`), [file, busy], () => dropZone(role, file, busy));
  }
});
