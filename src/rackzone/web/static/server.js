// Calls to the server. Addresses are relative, so each carries the secret that the page's own address has.
import { $, html } from "./dom.js";

const GONE =
  "rackzone does not answer. If it was stopped, press Save, run rackzone serve again, and open the saved file there.";

/** The server answered, and said no. */
export class Refusal extends Error {}

async function send(path, body) {
  let reply;
  try {
    const sent = body instanceof Blob ? body : JSON.stringify(body);
    reply = await fetch(`api/${path}`, body === undefined ? {} : { method: "POST", body: sent });
  } catch {
    throw new Error(GONE);
  }
  if (!reply.ok) throw new Refusal(await reply.text());
  return reply;
}

export const ask = async (path, body) => (await send(path, body)).json();

/** One of the examples that come with rackzone. */
export async function example(name) {
  const reply = await fetch(name).catch(() => null);
  if (!reply?.ok) throw new Error(GONE);
  return new File([await reply.blob()], name);
}

/** Hand a file to the browser to save. */
export function saveAs(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const download = async (path, body, name) => saveAs(await (await send(path, body)).blob(), name);

/** Show a message at the foot of the page, until the next edit. */
export function tell(text, isFault = false) {
  $("#trouble p").textContent = text;
  $("#trouble").classList.toggle("fault", isFault);
  $("#trouble").hidden = false;
}

export const complain = (error) => tell(error.message, true);

/** A handler whose failure is shown to the user. */
export function attempt(action) {
  return async (...given) => {
    $("#trouble").hidden = true;
    try {
      await action(...given);
    } catch (error) {
      complain(error);
    }
  };
}

/** Keep one request in flight, so that replies come in order. `next` returns the next job, or nothing. */
export function oneAtATime(next) {
  let busy = false;
  return async () => {
    if (busy) return;
    busy = true;
    try {
      for (let job = next(); job; job = next()) await job();
    } catch (error) {
      complain(error);
    } finally {
      busy = false;
    }
  };
}
