// Build elements. Children that are strings become text nodes, so a user's text never becomes markup.

export const $ = (selector) => document.querySelector(selector);
export const all = (selector) => [...document.querySelectorAll(selector)];

const present = (children) => children.flat(Infinity).filter(Boolean);

function dress(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (name === "style") Object.assign(element.style, value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

export const html = (tag, attributes = {}, ...children) => dress(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  dress(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (attributes, ...children) => html("button", { type: "button", ...attributes }, ...children);

export const link = (text, click) => button({ class: "link", click }, html("u", {}, text));

export const fill = (parent, ...children) => parent.replaceChildren(...present(children));

const drawn = new WeakMap();

/** Rebuild `parent` only if `data` has changed, and keep the focus on the control with the same id. */
export function redraw(parent, data, build) {
  const key = JSON.stringify(data ?? null);
  if (drawn.get(parent) === key) return;
  drawn.set(parent, key);
  const focused = parent.contains(document.activeElement) && document.activeElement.id;
  fill(parent, build());
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

// Made once, since a drag formats dozens of numbers at each step.
const FORMATS = [0, 1].map(
  (digits) => new Intl.NumberFormat("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }),
);

export const number = (value, digits = 0) => FORMATS[digits].format(value);

export const percent = (share) => `${number(100 * share, 1)}%`;

export function signed(share) {
  const text = percent(Math.abs(share));
  return text === "0.0%" ? text : `${share < 0 ? "−" : "+"}${text}`;
}

export const notices = (texts) => texts.map((text) => html("p", { class: "notice" }, text));
