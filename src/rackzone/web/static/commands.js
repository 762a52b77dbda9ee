// The commands that give the page's figures from the saved file.
import { $, html, link, redraw } from "./dom.js";
import { onScreen } from "./figures.js";
import { moves } from "./moves.js";
import { peak } from "./peak.js";
import { assumedPolicy, result } from "./results.js";
import { save } from "./scenarios.js";
import { isSketch, kept, known, onChange, setup, work } from "./state.js";

const note = (...parts) => html("p", { class: "quiet" }, parts);

function command([purpose, text]) {
  const words = text.split(" ").map((word, k) => [k > 0 && " ", html("code", {}, word)]); // no break in --out
  return [note(purpose), html("pre", {}, words)];
}

function draw({ name, files, lines, stopped, sketched }) {
  const named = (file) =>
    [setup.sample_orders, setup.sample_stock].includes(file) ? html("a", { href: file, download: file }, file) : file;
  const beside = files.length && [", with ", files.map((file, k) => [k > 0 && " and ", named(file)]), " beside it"];
  return [
    note(link(`Save ${name}`, save), beside, "."),
    lines.map(command),
    sketched && note("The zones on screen are only a sketch, which is not saved. Move a corner to make them yours."),
    stopped && note("The search was stopped, so no command repeats it."),
  ];
}

onChange(() => {
  if (!known.aisle) return;
  const [{ argument }, { kind, name, orders, stock, overrides, history, locations, cycles }] = [known.aisle, work.form];
  const found = result();
  const most = work.settings.moves?.replace(/\D/g, "");
  const between = work.settings.between_aisles === "true" && kept.rack.aisles > 1 ? " --between-aisles" : "";
  const previous = work.previous.map((file) => ` --previous "${file.name}"`).join("");
  const policy = assumedPolicy() && ` --lift-policy ${assumedPolicy()}`;
  const forLayout = [
    onScreen().quick?.simulated && ["The layout on screen, simulated", `rackzone simulate ${argument}${policy}`],
    ["Its report and lists", `rackzone evaluate ${argument} --out layout`],
    moves() && [
      "The moves",
      `rackzone reslot ${argument}${most ? ` --moves ${most}` : ""}${between}${previous} --out moves`,
    ],
    peak() && ["The peak day", `rackzone replay ${argument}${peak().flags}`],
  ];
  const lines = [
    found && !found.stopped && ["The search", `rackzone optimize ${argument}${found.flags} --out results`],
    known.aisle.calibration && ["The explanations", `rackzone calibrate ${argument}`],
    ...(isSketch() ? [] : forLayout),
  ].filter(Boolean);
  const demand = kind === "orders" ? [...orders, ...stock, ...overrides, ...history] : [];
  const files = [...demand, ...locations, ...cycles].map((file) => file.name);
  const facts = { name, files, lines, stopped: found?.stopped, sketched: isSketch() };
  redraw($("#commands"), facts, () => draw(facts));
});
