// @ts-nocheck
// Follows any number of matches over one stream: a browser allows only six connections to a host.

import { reportTrouble } from "./api.js";

const RETRY_MS = 1500;
const followed = new Map(); // match id -> { view, listener }
let source = null;
let timer;

// `listener` gets `{ match, view }` at each change, or `{}` if there is no such match.
// Returns a function that stops it.
export function follow(id, listener) {
  followed.set(id, { view: {}, listener });
  connectIn(0);
  return () => followed.delete(id) && connectIn(0);
}

function connectIn(delayMs) {
  source?.close();
  clearTimeout(timer);
  timer = setTimeout(connect, delayMs);
}

function connect() {
  if (!followed.size || document.hidden) return reportTrouble(followed, false);
  source = new EventSource(
    `/api/live?${[...followed.keys()].map((id) => `match=${id}`).join("&")}`,
  );
  source.onopen = () => reportTrouble(followed, false);
  source.onerror = () => {
    reportTrouble(followed, true);
    connectIn(RETRY_MS); // the browser's own retry gives up at the first 503
  };
  source.addEventListener("position", (message) => {
    const { id, match, changes } = JSON.parse(message.data);
    const entry = followed.get(id);
    entry.view = { ...entry.view, ...changes };
    entry.listener({ match, view: entry.view });
  });
  source.addEventListener("end", conclude);
  source.addEventListener("unknown", conclude);
}

function conclude(message) {
  const { id, ...ending } = JSON.parse(message.data);
  const { listener } = followed.get(id);
  followed.delete(id);
  if (!followed.size) source.close();
  listener(ending);
}

// A tab that is out of sight gives its connection up, and catches up when it is back.
document.addEventListener("visibilitychange", () => connectIn(0));
