// Each error stands beside its field. From any other view, a notice leads there.
import { $, all, html, link, notices, redraw } from "./dom.js";
import { onScreen } from "./figures.js";
import { isFaulty, kept, known, onChange, work } from "./state.js";
import { goTo, stepOf, viewOf } from "./views.js";

/** The errors, each with the element that shows it. One without a field of its own stands under the order export. */
function placed() {
  const isOff = (place) => (place.closest("[data-kind]")?.dataset.kind ?? work.form.kind) !== work.form.kind;
  const places = all("[data-error]").filter((place) => !isOff(place));
  return (known.aisle?.errors ?? []).map(({ place: key, text, whole }) => {
    const own = places.find((place) => place.dataset.error === key);
    return { place: own ?? $("[data-error=demand]"), text: own && key !== "demand" ? text : whole, whole };
  });
}

export const goToError = (k = 0) => goTo(placed()[k].place);

onChange(() => {
  const errors = placed();
  for (const place of all("[data-error]")) {
    const text = errors.flatMap((error) => (error.place === place ? [error.text] : [])).join("\n");
    if (text === place.textContent) continue;
    if (text) place.closest("details")?.setAttribute("open", "");
    place.textContent = text;
    document.getElementById(place.dataset.error)?.setAttribute("aria-invalid", `${Boolean(text)}`);
  }
  const faulty = errors.map(({ place }) => stepOf(viewOf(place)));
  for (const step of all("[data-step]")) step.classList.toggle("faulty", faulty.includes(step));

  const figures = isFaulty() ? {} : onScreen();
  const refused = figures.current && (figures.quick?.refused ?? figures.settled?.refused);
  const elsewhere = errors.map(({ place, whole }) => viewOf(place) !== kept.view && whole);
  const misfit = kept.view === "moves" && known.aisle?.codes.misfit; // that view's own refusal says the same
  const warnings = [...(known.aisle?.warnings ?? []), refused].filter(
    (text) => text && !(misfit && text.includes(misfit)),
  );
  const lead = (text, k) =>
    text &&
    html(
      "p",
      { class: "notice" },
      `${text} `,
      link("Correct it", () => goToError(k)),
    );
  redraw($("#warnings"), [elsewhere, warnings], () => [elsewhere.map(lead), notices(warnings)]);
});
