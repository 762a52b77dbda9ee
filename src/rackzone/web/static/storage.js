// What survives a reload. Each tab has its own; a new tab starts from a copy of the one that was changed last.

const KEY = "rackzone";
const DELAY = 300; // ms, so that a drag is not written at each step

function read(storage, run) {
  try {
    const stored = JSON.parse(window[storage].getItem(KEY));
    return stored?.run === run ? stored : null;
  } catch {
    return null;
  }
}

export function restore(run) {
  const copy = read("localStorage", run);
  return read("sessionStorage", run) ?? (copy && { ...copy, search: null }); // a running search is its own tab's
}

let pending = null;

function write() {
  const text = pending && JSON.stringify(pending);
  pending = null;
  try {
    if (text) for (const storage of [sessionStorage, localStorage]) storage.setItem(KEY, text);
  } catch {
    // A browser that stores nothing still has a working page.
  }
}

export function store(kept) {
  if (!pending) setTimeout(write, DELAY);
  pending = kept;
}

for (const leaving of ["pagehide", "blur"]) addEventListener(leaving, write);
