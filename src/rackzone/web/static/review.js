// The last review brings its zones, reading rules and location codes. They go into the form, where they can be changed.
import { $, html, link, redraw } from "./dom.js";
import { takeOver } from "./search.js";
import { ask } from "./server.js";
import { edited, onChange, setup, work } from "./state.js";

/** The server's reply has what changes in the form, the review's `layout`, and a `remark` that says what was taken. */
export const readReview = (file) => ask("review", { form: work.form, previous: [file] });

export function applyReview({ changes, layout }) {
  takeOver(layout);
  Object.assign(work.form, changes);
}

const OPTIONS = Object.values(setup.reading).flatMap(({ columns, others }) => [...columns, ...others]);

function inWords([key, text]) {
  const { label } = OPTIONS.find(({ option }) => option === key);
  const file = key.startsWith("stock_") && !/stock/i.test(label) ? " of the stock file" : "";
  return html("li", {}, `${label}${file}: ${setup.choice_words[text] ?? text.replaceAll("\n", "; ")}`);
}

function forget() {
  work.form.rules = {};
  edited();
}

onChange(() => {
  const rules = Object.entries(work.form.rules);
  const list = () => [
    html("h2", {}, "The last review's reading rules"),
    html(
      "p",
      { class: "quiet" },
      "They apply to the new files, unless you choose otherwise. ",
      link("Forget them", forget),
    ),
    html("ul", {}, rules.map(inWords)),
  ];
  redraw($("#rules"), rules, () => rules.length && list());
});
