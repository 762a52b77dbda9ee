// Open a scenario file or an example, save the form, and go back to the one before.
import { drawDemand } from "./demand.js";
import { $, link, redraw } from "./dom.js";
import { drawForm } from "./form.js";
import { ask, attempt, download, example } from "./server.js";
import { edited, kept, onChange, setup } from "./state.js";

export function drawScenario() {
  drawForm();
  drawDemand();
  edited();
}

function replace({ form, layout }) {
  Object.assign(kept, { before: { form: kept.form, layout: kept.layout }, form, layout, step: "aisle" });
  drawScenario();
}

export async function openScenario(file) {
  const { form, layout } = await ask(`open?name=${encodeURIComponent(file.name)}`, file);
  for (const role of ["orders", "stock"]) {
    if (form[role] && form[role].name === kept.form[role]?.name) form[role] = kept.form[role]; // it is here already
  }
  replace({ form, layout });
}

export const saveScenario = attempt(() => download("scenario", { form: kept.form }, kept.form.name));

$("#open").addEventListener(
  "change",
  attempt(({ target }) => {
    const [file] = target.files;
    target.value = "";
    return file && openScenario(file);
  }),
);
$("#save").addEventListener("click", saveScenario);

function otherScenarios() {
  const open = (file) => attempt(async () => openScenario(await example(file)));
  const examples = Object.entries(setup.examples).map(([name, file], k) => [k > 0 && ", ", link(name, open(file))]);
  const back = kept.before && link(`Back to ${kept.before.form.name}`, () => replace(kept.before));
  return ["Examples: ", examples, back && [" · ", back]];
}

onChange(() => redraw($("#examples"), [kept.before?.form.name], otherScenarios));
