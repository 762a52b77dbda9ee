// The path: aisle, orders, zones, and the three views that put the zones to work.
import { $, all } from "./dom.js";
import { changed, isChecked, kept, known, onChange } from "./state.js";

let arranged = null; // the view that the parts are arranged for

const lists = (views, view) => views.split(" ").includes(view);

export const isInView = (element) => element.getClientRects().length > 0;

/** The view that shows this element: the present one, if it does. */
export function viewOf(element) {
  const views = element.closest("[data-in]").dataset.in;
  return lists(views, kept.view) ? kept.view : views.split(" ")[0];
}

export const stepOf = (view) => all("[data-step]").find((step) => lists(step.dataset.step, view));

export function go(view) {
  if (view !== kept.view) for (const scrolled of [window, $(".panel")]) scrolled.scrollTo(0, 0);
  kept.view = view;
  changed();
}

/** Bring a part of the form into sight, and its control into focus. */
export function goTo(element) {
  go(viewOf(element));
  element.closest("details")?.setAttribute("open", "");
  element.scrollIntoView({ block: "center" });
  const near = element.matches("input") ? element : element.parentElement.querySelector("input, select, textarea");
  near?.focus({ preventScroll: true });
}

for (const each of all("[data-step], [data-go]")) {
  each.addEventListener("click", () => go(each.dataset.go ?? each.dataset.step.split(" ")[0]));
}
$("#uses").addEventListener("change", ({ target }) => go(target.value));

onChange(() => {
  const { view } = kept;
  $(".stage").ariaBusy = !isChecked() && Boolean(known.aisle);
  if (view === arranged) return;
  arranged = view;
  document.body.dataset.view = view;
  for (const part of all("[data-in]")) part.hidden = !lists(part.dataset.in, view);
  for (const part of all("[data-home]")) {
    const holderIn = (where) =>
      all(`[data-holds=${part.id}]`).find((each) => lists(each.closest("[data-in]").dataset.in, where));
    const holder = holderIn(view) ?? holderIn(part.dataset.home);
    if (holder && part.parentElement !== holder) holder.append(part);
  }
  for (const step of all("[data-step]")) step.ariaCurrent = step === stepOf(view) ? "step" : null;
  for (const radio of all("#uses input")) radio.checked = radio.value === view;
});
