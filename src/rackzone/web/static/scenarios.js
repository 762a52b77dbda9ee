// Save the work as one scenario file, and open such a file or an example.
import { $, fill, link } from "./dom.js";
import { unfoldUnusual } from "./fields.js";
import { lendFiles } from "./files.js";
import { keep, result } from "./results.js";
import { ask, attempt, download, example, saveAs, tell } from "./server.js";
import {
  edited,
  isChecked,
  kept,
  known,
  replaceWork,
  savedAnswers,
  setup,
  shown,
  withoutAnswer,
  work,
} from "./state.js";

const RESCUED =
  "rackzone has stopped, so your work was saved in a form that only this page reads. Run rackzone serve again, " +
  "open the file there, and save it once more for the commands.";

export async function openScenario(file) {
  const opened = await ask(`open?${new URLSearchParams({ name: file.name })}`, file);
  lendFiles(opened);
  replaceWork(withoutAnswer(opened));
  for (const answer of savedAnswers(opened)) keep(answer);
  if (!opened.layout) kept.view = "aisle";
  edited();
  unfoldUnusual();
}

/** The zones are cut to the rack only if that is known to be right. A sketch that nobody touched is left out. */
function toSave() {
  const layout = work.layout && isChecked() && known.aisle.rack ? shown() : work.layout;
  const answer = result() ?? kept.results.at(-1);
  return { ...work, layout, found: answer ? JSON.stringify(answer) : "" };
}

/** Without the server, the work goes into the file as JSON. A JSON string without DEL is also a TOML string. */
function rescue(saved) {
  const text = JSON.stringify(JSON.stringify(saved)).replaceAll("\x7f", "\\u007f");
  saveAs(new Blob([`# ${RESCUED}\nformat = 1\n\n[page]\nrescued = ${text}\n`]), work.form.name);
  tell(RESCUED);
}

export const save = attempt(() => {
  const saved = toSave();
  return download("save", saved, work.form.name).catch(() => rescue(saved));
});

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
