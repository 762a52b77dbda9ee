// Start the page: each module draws its own part whenever the state changes.
import "./explore.js";
import "./files.js";
import "./rack.js";
import { $, all } from "./dom.js";
import { watchForm } from "./form.js";
import { takeFile } from "./orders.js";
import { drawScenario, openScenario } from "./scenarios.js";
import { follow } from "./search.js";
import { attempt } from "./server.js";
import { changed, isChecked, kept, known, onChange } from "./state.js";

for (const step of all("[data-go]")) {
  step.addEventListener("click", () => {
    kept.step = step.dataset.go;
    changed();
  });
}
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
  $(".stage").ariaBusy = !isChecked() && Boolean(known.aisle);
  for (const step of all("[data-go]")) step.ariaCurrent = step.dataset.go === kept.step ? "step" : null;
});
watchForm();
drawScenario();
follow();
