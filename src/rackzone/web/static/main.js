// Start the page: each module draws its own part whenever the state changes.
import "./explore.js";
import "./rack.js";
import { drawDemand } from "./demand.js";
import { $, all } from "./dom.js";
import { saveScenario } from "./files.js";
import { drawForm, watchForm } from "./form.js";
import { takeFile } from "./orders.js";
import { follow } from "./search.js";
import { ask, attempt } from "./server.js";
import { changed, edited, kept, onChange } from "./state.js";

function drawAll() {
  drawForm();
  drawDemand();
  edited();
}

async function openScenario(file) {
  const { form, layout } = await ask(`open?name=${encodeURIComponent(file.name)}`, file);
  for (const role of ["orders", "stock"]) {
    if (form[role] && form[role].name === kept.form[role]?.name) form[role] = kept.form[role]; // it is here already
  }
  Object.assign(kept, { form, layout, step: "aisle" });
  drawAll();
}

for (const step of all("[data-go]")) {
  step.addEventListener("click", () => {
    kept.step = step.dataset.go;
    changed();
  });
}
$("#open").addEventListener(
  "change",
  attempt(({ target }) => {
    const [file] = target.files;
    target.value = "";
    return file && openScenario(file);
  }),
);
$("#save").addEventListener(
  "click",
  attempt(() => saveScenario()),
);
$("#trouble button").addEventListener("click", () => {
  $("#trouble").hidden = true;
});

// A file may be dropped anywhere. Left to itself, the browser would leave the page for it.
addEventListener("dragover", (event) => event.preventDefault());
addEventListener(
  "drop",
  attempt(async (event) => {
    const [file] = event.dataTransfer.files;
    if (!file) return;
    event.preventDefault();
    if (/\.toml$/i.test(file.name)) await openScenario(file);
    else await takeFile(event.target.closest("#stock-file") ? "stock" : "orders", file);
  }),
);

onChange(() => {
  document.body.dataset.step = kept.step;
  for (const step of all("[data-go]")) step.ariaCurrent = step.dataset.go === kept.step ? "step" : null;
});
watchForm();
drawAll();
follow();
