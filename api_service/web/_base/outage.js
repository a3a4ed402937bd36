// This module owns the one notice that says that the server is down.

import { UserError } from "./errors.js";

const RETRY_MS = 1000;
/** @type {Map<unknown, string>} */
const messages = new Map();
const events = new EventTarget();

/**
 * Show the notice until `clearOutage` is called with the same `source`.
 * @param {unknown} source Any value that stands for the caller.
 * @param {string} message
 */
export function reportOutage(source, message) {
  messages.set(source, message);
  drawNotice();
}

/**
 * Record that the server answers `source` again. The notice goes when that is true of all sources.
 * @param {unknown} source
 */
export function clearOutage(source) {
  if (!messages.delete(source)) return;
  drawNotice();
  if (!messages.size) events.dispatchEvent(new Event("end"));
}

/**
 * Call `listener` each time that an outage ends.
 * @param {() => void} listener
 */
export function onOutageEnd(listener) {
  events.addEventListener("end", listener);
}

/**
 * Repeat a request until the server answers it, and show the notice in the meantime.
 * Use this only for requests that change nothing.
 * @template T
 * @param {() => Promise<T>} request
 * @returns {Promise<T>}
 */
export async function retryDuringOutage(request) {
  const source = Symbol();
  try {
    for (;;) {
      try {
        return await request();
      } catch (error) {
        if (!(error instanceof UserError && error.isOutage)) throw error;
        reportOutage(source, error.message);
        await new Promise((resume) => setTimeout(resume, RETRY_MS));
      }
    }
  } finally {
    clearOutage(source);
  }
}

function drawNotice() {
  const notice = /** @type {HTMLElement} */ (document.getElementById("connection"));
  const [message] = messages.values();
  const text = message ? `${message} This page keeps trying.` : "";
  notice.hidden = !message;
  if (notice.textContent !== text) notice.textContent = text; // A screen reader reads each change.
}
