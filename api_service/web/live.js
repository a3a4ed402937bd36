// This module follows any number of running matches over one event stream, because a browser
// allows only six connections to a host.

import { NO_ANSWER, errorFromAnswer } from "./_base/errors.js";
import { clearOutage, reportOutage } from "./_base/outage.js";

/** @typedef {{ match?: any, view?: any }} Update It is empty if there is no such match. */

const RETRY_MS = 1500;
/** @type {Map<number, { view: object, listener: (update: Update) => void }>} By match id. */
const followed = new Map();
/** @type {EventSource | null} */
let source = null;
/** @type {number | undefined} */
let timer;

/**
 * Call `listener` at each change of a match, until the match is over.
 * Return a function that stops this earlier.
 * @param {number} id
 * @param {(update: Update) => void} listener
 */
export function follow(id, listener) {
  followed.set(id, { view: {}, listener });
  connectIn(0);
  return () => followed.delete(id) && connectIn(0);
}

/** @param {number} delayMs */
function connectIn(delayMs) {
  source?.close();
  source = null;
  clearTimeout(timer);
  timer = setTimeout(connect, delayMs);
}

function connect() {
  if (!followed.size || document.hidden) return clearOutage(followed);
  const url = `/api/live?${[...followed.keys()].map((id) => `match=${id}`).join("&")}`;
  source = new EventSource(url);
  source.onopen = () => clearOutage(followed);
  source.onerror = async () => {
    connectIn(RETRY_MS); // The browser's own retries end at the first 503.
    const message = await whyStreamFails(url);
    if (message && !source) reportOutage(followed, message);
  };
  source.addEventListener("position", (message) => {
    const { id, match, changes } = JSON.parse(message.data);
    const entry = followed.get(id);
    if (!entry) return;
    entry.view = { ...entry.view, ...changes };
    entry.listener({ match, view: entry.view });
  });
  source.addEventListener("end", stopFollowing);
  source.addEventListener("unknown", stopFollowing);
}

/**
 * Return why the server gives no stream, or null if it does. An EventSource does not tell why.
 * @param {string} url
 */
async function whyStreamFails(url) {
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(RETRY_MS / 2) });
    if (response.ok) return (await response.body?.cancel()) ?? null;
    return errorFromAnswer(response.status, (await response.json()).detail).message;
  } catch {
    return NO_ANSWER;
  }
}

/** @param {MessageEvent} message */
function stopFollowing(message) {
  const { id, ...update } = JSON.parse(message.data);
  const entry = followed.get(id);
  followed.delete(id);
  if (!followed.size) source?.close();
  entry?.listener(update);
}

// A tab that is out of sight closes its stream, and catches up when it comes back.
document.addEventListener("visibilitychange", () => connectIn(0));
