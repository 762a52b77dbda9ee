// What survives a reload. Each tab has its own; a new tab starts from a copy of the one that was changed last.

const KEY = "rackzone";
const DELAY = 300; // ms, so that a drag is not written at each step

let state = null;
let timer = null;

function read(storage, run) {
  try {
    const stored = JSON.parse(window[storage].getItem(KEY));
    return stored?.run === run ? stored : null;
  } catch {
    return null;
  }
}

function write(storage, stored) {
  try {
    window[storage].setItem(KEY, JSON.stringify(stored));
  } catch {
    // A browser that stores nothing still has a working page.
  }
}

/**
 * A running search belongs to the tab that started it, but "Duplicate tab" copies that tab's storage. So the search is
 * stored only while the page is away, between leaving and loading again.
 */
const withoutSearch = (stored) => ({ ...stored, search: null });

export function restore(run) {
  const own = read("sessionStorage", run);
  if (own) write("sessionStorage", withoutSearch(own));
  return own ?? read("localStorage", run);
}

function flush() {
  if (timer === null) return;
  clearTimeout(timer);
  timer = null;
  for (const storage of ["sessionStorage", "localStorage"]) write(storage, withoutSearch(state));
}

export function store(kept) {
  state = kept;
  timer ??= setTimeout(flush, DELAY);
}

addEventListener("blur", flush);
addEventListener("pagehide", () => {
  flush();
  if (state) write("sessionStorage", state);
});
