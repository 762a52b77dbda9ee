// When the control that has the focus goes away, its nearest neighbour takes it, and never the page's body.
import { all } from "./dom.js";

const CONTROLS = "button, input, select, textarea, summary, [tabindex='0']";

const isUsable = (element) =>
  element?.isConnected && !element.disabled && !element.closest("[hidden], details:not([open]) > :not(summary)");

/** Run `draw`, which may remove, hide, move or disable anything. */
export function keepingFocus(draw) {
  const focused = document.activeElement;
  if (focused === document.body) return draw();
  const around = [];
  for (let part = focused.parentElement; part !== document.body; part = part.parentElement) {
    around.push({ part, place: all(CONTROLS, part).indexOf(focused) });
  }
  draw();
  if (isUsable(focused) && document.activeElement === focused) return;
  const named = around.map(({ part }) => document.getElementById(part.dataset.thenFocus));
  const heir = [focused, document.getElementById(focused.id), ...named].find(isUsable) ?? neighbour(around);
  heir?.focus({ preventScroll: true });
}

function neighbour(around) {
  for (const { part, place } of around) {
    const controls = all(CONTROLS, part);
    const found = controls.slice(Math.max(place, 0)).find(isUsable) ?? controls.findLast(isUsable);
    if (found) return found;
  }
}
