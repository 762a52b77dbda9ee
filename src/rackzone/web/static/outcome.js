// A view whose figures the server works out for the work on screen, whenever that view is open and the work changes.
import { $, card, folded, html, link, notices, paragraphs, redraw } from "./dom.js";
import { offer } from "./lists.js";
import { ask, oneAtATime, Refusal } from "./server.js";
import { asShown, changed, inputs, isFaulty, isReady, isSketch, kept, known, onChange, shown, work } from "./state.js";
import { go } from "./views.js";

const REST = 400; // ms without a change before the server is asked

/** What is still missing, and the view in which to give it. */
export const lacking = (text, action, view) => ({ text, action, view });

/** The reply in words, with its files beside it. */
function verdict(view, { answer, details, background, assumptions, warnings }, files) {
  const words = [
    html("p", { class: "lead" }, answer),
    paragraphs(details),
    background && folded("In detail", paragraphs(background)),
    folded("What this assumes", paragraphs(assumptions)),
  ];
  const offers = html(
    "div",
    { class: "downloads" },
    files.map((file) => offer(file, view)),
  );
  return [html("section", { class: "card verdict" }, html("div", {}, words), offers), notices(warnings)];
}

/**
 * `settings` are those that it depends on. `lack` returns what keeps it from being worked out, and `files` and `draw`
 * take a reply. Returns a function that gives the reply for the work as it is now, if there is one.
 */
export function outcome(view, { settings, waiting, lack, files, draw }) {
  const keyNow = () =>
    JSON.stringify([inputs(), kept.today, shown(), work.previous, settings.map((name) => work.settings[name])]);
  const isDue = () => kept.view === view && isReady() && !lack() && last.key !== keyNow();
  let last = {};
  let [timer, timed] = [];

  const workOut = oneAtATime(() => {
    if (!isDue()) return null;
    const key = keyNow();
    return async () => {
      try {
        last = { key, reply: await ask(view, asShown()) };
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        last = { key, refused: error.message };
      }
      changed();
    };
  });

  function build(missing) {
    if (missing)
      return card("", html("p", {}, `${missing.text} `, missing.view && link(missing.action, () => go(missing.view))));
    if (last.refused) return html("p", { class: "notice" }, last.refused);
    if (!last.reply) return html("p", { class: "card waiting" }, waiting);
    const find = link("Find the best zones", () => go("zones"));
    return [
      isSketch() && html("p", { class: "notice" }, "These zones are only a first sketch. ", find),
      verdict(view, last.reply, files(last.reply)),
      draw(last.reply),
    ];
  }

  onChange(() => {
    if (kept.view !== view || !known.aisle) return;
    const [key, missing] = [keyNow(), isFaulty() ? lacking("The figures wait for a value to be corrected.") : lack()];
    if (isDue() && key !== timed) {
      clearTimeout(timer);
      timer = setTimeout(() => {
        timed = null;
        workOut();
      }, REST);
      timed = key;
    }
    $(`#${view}`).ariaBusy = !missing && (last.key !== key || !isReady());
    redraw($(`#${view}`), [missing, last.key, isSketch()], () => build(missing));
  });
  return () => (last.key === keyNow() && last.reply) || null;
}
