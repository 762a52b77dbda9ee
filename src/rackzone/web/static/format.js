// Figures as text.

// Made once, since a drag formats dozens of numbers at each step.
const FORMATS = [0, 1].map(
  (digits) => new Intl.NumberFormat("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }),
);
const DAYS = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", year: "numeric", timeZone: "UTC" });

export const NONE = "–";

export const number = (value, digits = 0) => FORMATS[digits].format(value);

export const percent = (share, digits = 0) => `${number(100 * share, digits)}%`;

/** A gain in whole per cent, unless it is small; as the answer's sentence has it. */
export function signed(share) {
  const size = Math.abs(share);
  return size < 0.0005 ? "0%" : `${share < 0 ? "−" : "+"}${percent(size, size < 0.03 ? 1 : 0)}`;
}

export const day = (iso) => DAYS.format(new Date(iso));

export const lastPart = (name) => name.split(/[\\/]/).findLast(Boolean) ?? name;
