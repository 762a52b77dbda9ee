// The planner's files: take them, send them to the server, and notice when one changes on disk.
import { $, all, button, html, redraw } from "./dom.js";
import { asFile } from "./dropped.js";
import { lastPart } from "./format.js";
import { applyReview, readReview } from "./review.js";
import { ask, attempt, example, tell } from "./server.js";
import { changed, check, edited, isChecked, kept, known, onChange, setup, work } from "./state.js";
import { isInView } from "./views.js";

const LOOK_AGAIN = 2000; // ms
const MOST_LISTED = 6;
const SKU_LIST = "skus.csv";
const SAMPLE_RACK = ["rack.tiers", "rack.columns", "rack.depth", "rack.aisles"]; // that the synthetic stock fits
const ROLES = {
  orders: ["Drop an order export", `CSV, Excel or zip, up to ${setup.upload.most / 1e6} MB; or several files`],
  stock: ["Drop a stock file", "Each SKU's totes, or each tote's location"],
  overrides: [
    "Drop a list of exceptions",
    "Optional. Columns: sku, and either zone (it stays there) or like (it takes that SKU's history)",
  ],
  history: ["Drop the SKU list's dates", "They lie beside it in the folder of results"],
  locations: ["Drop a list of all locations", "Optional, in place of a pattern: each code with its tier and column"],
  cycles: ["Drop the timed cycles", "Optional: the sheet of cycles, with stopwatch times filled in"],
  previous: ["Drop the last review", "Optional: its results.zip or folder, to list only what has changed"],
};

const NOUNS = {
  orders: "an order export",
  stock: "a stock file",
  overrides: "a list of exceptions",
  locations: "a list of all locations",
  cycles: "a sheet of timed cycles",
  previous: "the last review",
};

let sending = null; // the role of the files that are on their way
let queue = Promise.resolve();

const holder = (role, of = work) => (role === "previous" ? of : of.form);
const filesOf = (role) => holder(role)[role];

/** What was said about one file does not hold for another. */
function forgetOptions(role) {
  if (role === "orders") delete work.settings.day;
  const isAbout = (key) => role === (key.startsWith("stock_") ? "stock" : "orders");
  work.form.options = Object.fromEntries(Object.entries(work.form.options).filter(([key]) => !isAbout(key)));
}

/** Each file with a name that neither `held` nor an earlier one has, such as "lines (2).csv". */
function namedApart(given, held) {
  const names = new Set(held.map(({ name }) => lastPart(name)));
  return given.map((each) => {
    let { name } = each;
    for (let copy = 2; names.has(name); copy++) name = each.name.replace(/(?=(\.[^.]*)?$)/, ` (${copy})`);
    names.add(name);
    return { ...each, name, renamed: name !== each.name && each.name };
  });
}

async function send({ name, file, members = [["", file]] }) {
  if (members.reduce((sum, [, each]) => sum + each.size, 0) > setup.upload.most) {
    throw new Error(`${name}: ${setup.upload.refusal}`);
  }
  if (!members.length) throw new Error(`${name}: this folder has no files.`);
  let sent = { id: "" };
  for (const [member, each] of members) {
    sent = await ask(`upload?${new URLSearchParams({ name, member, into: sent.id })}`, each);
  }
  return sent;
}

/** A file takes the place of its namesake, whose path the scenario goes on naming. Others replace the rest. */
function file(role, taken, adding) {
  const before = filesOf(role);
  const namesake = (one, others) => others.find((other) => lastPart(other.name) === lastPart(one.name));
  const fresh = taken.filter((each) => !namesake(each, before));
  const awaited = before.some(({ id }) => !id);
  const stays = (each) => adding || namesake(each, taken) || (awaited && !fresh.length);
  const staying = before.filter(stays).map((each) => ({ ...each, id: (namesake(each, taken) ?? each).id }));
  const wasSkuList = before[0]?.name === SKU_LIST; // which a result's scenario reads in a way of its own
  if (!staying.length && (!awaited || wasSkuList) && before.length) forgetOptions(role);
  if (!staying.length && role === "orders") work.form.history = [];
  if (role === "orders" && !adding && !awaited) delete work.settings.day;
  holder(role)[role] = [...staying, ...fresh];
  if (role === "orders") work.form.kind = "orders";
}

/** The view in which files with these roles show. */
function viewFor(roles) {
  if (roles.includes("previous")) return "moves";
  return roles.every((role) => role === "cycles") ? "aisle" : "orders";
}

/** Files are taken in the order in which they were given, so that a quick second drop loses none of the first. */
export function inTurn(job) {
  const done = queue.then(job);
  queue = done.catch(() => {});
  return done;
}

/** Put the files that were sent into the work. `byRole` lists them under their roles. */
async function use(byRole, adding) {
  const roles = [...byRole.keys()];
  for (const [role, files] of byRole) {
    if (role === "orders" || files.length === 1) continue;
    const names = files.map(({ name }) => name).join(" and ");
    throw new Error(`${names} each look like ${NOUNS[role]}, and only one can be used. Give one at a time.`);
  }
  const review = byRole.has("previous") && (await readReview(byRole.get("previous")[0]));
  if (review) applyReview(review);
  for (const [role, files] of byRole) file(role, files, adding);
  if (!roles.some((role) => isInView($(`#${role}-file`)))) kept.view = viewFor(roles);
  for (const role of roles) $(`#${role}-file`).closest("details")?.setAttribute("open", "");
  edited();
  return review ? [review.remark] : [];
}

/** Send files, and give each the role that `roleOf` names. The box of the role `shownAt` says that they are read. */
async function take(given, shownAt, roleOf, adding) {
  const isAwaiting = work.form.orders.some(({ id }) => !id);
  const held = shownAt === "orders" && (adding || isAwaiting) ? work.form.orders.filter(({ id }) => id) : [];
  const files = namedApart(given, held);
  sending = shownAt;
  changed();
  try {
    const byRole = new Map();
    for (const each of files) {
      const sent = await send(each);
      const role = await roleOf(sent);
      byRole.set(role, [...(byRole.get(role) ?? []), sent]);
    }
    const renamed = files.filter((each) => each.renamed);
    const remarks = [
      ...renamed.map((each) => `A second ${each.renamed} was added as ${each.name}. Both are counted.`),
      ...(await use(byRole, adding)),
    ];
    if (remarks.length) tell(remarks.join("\n"));
  } finally {
    sending = null;
    changed();
  }
}

/** Files that the planner gave for one purpose. */
export async function takeFiles(role, given, adding = false) {
  if (role !== "orders" && given.length > 1) throw new Error("Only one file goes here.");
  await take(given, role, () => role, adding);
}

/** A file goes where a scenario asks for it, else by what it holds. Only if its values do not tell does the view. */
export function takeAnywhere(given) {
  const awaits = (role, { name }) => filesOf(role).some((each) => !each.id && lastPart(each.name) === name);
  const usual = kept.view === "moves" ? "stock" : "orders";
  const roleOf = async (sent) =>
    Object.keys(ROLES).find((role) => awaits(role, sent)) ?? (await ask("kind", sent)) ?? usual;
  return take(given, "orders", roleOf, false);
}

/** Work that was just opened has the files that are here already. */
export function lendFiles(opened) {
  for (const role of Object.keys(ROLES)) {
    for (const each of holder(role, opened)[role]) each.id = filesOf(role).find(({ name }) => name === each.name)?.id;
  }
}

function chooser(role, text, label, adding) {
  const change = attempt(({ target }) => {
    const given = [...target.files].map(asFile);
    target.value = "";
    return given.length && inTurn(() => takeFiles(role, given, adding));
  });
  const input = { id: `${text}-${role}`, type: "file", multiple: role === "orders", "aria-label": label, change };
  return html("label", { class: "button" }, text, html("input", input));
}

function dropZone(role, files, busy) {
  const [invitation, kinds] = ROLES[role];
  const remove = (gone) => () => {
    holder(role)[role] = filesOf(role).filter((_, k) => !gone.includes(k));
    if (!filesOf(role).length) forgetOptions(role);
    edited();
  };
  const row = (title, name, gone) =>
    html(
      "p",
      {},
      html("strong", {}, title),
      button({ class: "plain", "aria-label": `Remove ${name}`, click: remove(gone) }, "×"),
    );
  const rows = files.map(({ name, id }, k) => row(`${id ? "" : "Drop "}${lastPart(name)}`, lastPart(name), [k]));
  const whole = row(`${files.length} files`, "all files", [...files.keys()]);
  const here = files.length && files.every(({ id }) => id);
  return [
    html(
      "div",
      {},
      files.length > MOST_LISTED ? whole : files.length ? rows : html("p", {}, html("strong", {}, invitation)),
      html("p", { class: "quiet" }, busy ? "Reading…" : here ? "Drop another to replace it" : kinds),
    ),
    here && role === "orders" && chooser(role, "Add", "Add more orders", true),
    chooser(role, "Choose", `Choose the ${role} file`, false),
  ];
}

for (const zone of all("[data-role]")) {
  zone.addEventListener("dragover", () => zone.classList.add("over"));
  for (const end of ["dragleave", "drop"]) zone.addEventListener(end, () => zone.classList.remove("over"));
}

const sample = (role, name) => attempt(() => inTurn(async () => takeFiles(role, [asFile(await example(name))])));
$("#sample").addEventListener("click", sample("orders", setup.sample_orders));
$("#sample-stock").addEventListener("click", sample("stock", setup.sample_stock));

/** Only the files that `rackzone serve` was started with have a stamp. */
async function lookAtDisk() {
  if (document.hidden || !isChecked() || !known.aisle.stamp) return;
  const stamp = await ask("stamp", { form: work.form }).catch(() => known.aisle.stamp);
  if (!isChecked() || stamp === known.aisle.stamp) return;
  known.form = null;
  changed();
  check();
}
setInterval(lookAtDisk, LOOK_AGAIN);
addEventListener("focus", lookAtDisk);

onChange(() => {
  const isOrders = work.form.kind === "orders";
  $("#no-export").hidden = isOrders && work.form.orders.some(({ id }) => id);
  const isSample = work.form.orders[0]?.name === setup.sample_orders;
  const asBundled = SAMPLE_RACK.every((key) => work.form.values[key] === setup.example[key]);
  $("#sample-stock").hidden = !(isOrders && isSample && asBundled) || work.form.stock.length > 0;
  for (const zone of all("[data-role]")) {
    const { role } = zone.dataset;
    const files = isOrders || role !== "orders" ? filesOf(role) : [];
    zone.hidden = role === "history" && !files.length;
    const busy = Boolean(sending === role || (role === "orders" && files.some(({ id }) => id) && !isChecked()));
    zone.ariaBusy = busy;
    redraw(zone, [files, busy], () => dropZone(role, files, busy));
  }
});
