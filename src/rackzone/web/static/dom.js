// Build elements. Children that are strings become text nodes, so a user's text never becomes markup.

export const $ = (selector) => document.querySelector(selector);
export const all = (selector, within = document) => [...within.querySelectorAll(selector)];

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

/** Rebuild `parent` only if `data` has changed. What was unfolded stays so. */
export function redraw(parent, data, build) {
  const key = JSON.stringify(data ?? null);
  if (drawn.get(parent) === key) return;
  drawn.set(parent, key);
  const unfolded = all("details[open] > summary", parent).map((summary) => summary.textContent);
  fill(parent, build());
  for (const summary of all("summary", parent)) summary.parentElement.open ||= unfolded.includes(summary.textContent);
}

export const paragraphs = (texts) => texts.map((text) => html("p", {}, text));

export const notices = (texts) => texts.map((text) => html("p", { class: "notice" }, text));

export const folded = (title, ...children) => html("details", {}, html("summary", {}, title), children);

export const card = (title, ...children) =>
  html("section", { class: "card" }, title && html("h2", {}, title), children);

/** A table as the server makes them. Its first `labels` columns hold words. */
export const titled = ({ title, headings, rows, labels }) => [
  html("h2", {}, title),
  table(headings, rows, [...Array(labels).keys()]),
];

/** The columns that `words` lists hold words, and the others figures. */
export function table(headings, rows, words = [0]) {
  const cell = (tag) => (content, k) => html(tag, { class: words.includes(k) && "words" }, content);
  const [head, body] = [
    html("tr", {}, headings.map(cell("th"))),
    rows.map((row) => html("tr", {}, row.map(cell("td")))),
  ];
  return html("div", { class: "scroll" }, html("table", {}, html("thead", {}, head), html("tbody", {}, body)));
}
