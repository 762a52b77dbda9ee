// Save the work as one scenario file, and open such a file or an example.
import { $, fill, link } from "./dom.js";
import { unfoldUnusual } from "./fields.js";
import { lendFiles } from "./files.js";
import { ask, attempt, download, example } from "./server.js";
import { asShown, edited, kept, replaceWork, setup, work } from "./state.js";

export async function openScenario(file) {
  const opened = await ask(`open?${new URLSearchParams({ name: file.name })}`, file);
  lendFiles(opened);
  replaceWork(opened);
  if (!opened.layout) kept.view = "aisle";
  edited();
  unfoldUnusual();
}

export const save = attempt(() => download("save", asShown(), work.form.name));

$("#open").addEventListener(
  "change",
  attempt(({ target }) => {
    const [file] = target.files;
    target.value = "";
    return file && openScenario(file);
  }),
);
$("#save").addEventListener("click", save);
addEventListener("keydown", (event) => {
  if (event.key?.toLowerCase() !== "s" || !(event.ctrlKey || event.metaKey) || event.altKey) return;
  event.preventDefault();
  if (event.target.dataset.size) event.target.dispatchEvent(new Event("change")); // a zone's end, not yet confirmed
  save();
});

const open = (file) => attempt(async () => openScenario(await example(file)));
const examples = Object.entries(setup.examples).map(([name, file], k) => [k > 0 && ", ", link(name, open(file))]);
fill($("#examples"), "Enter your aisle, or open an example: ", examples);
