// Talks to the HTTP API.

const TOKEN = "parlour.admin-token";
const troubles = new Set();

// Kept for this tab only: a teacher's browser is often a shared one.
export const adminToken = {
  get: () => sessionStorage.getItem(TOKEN),
  set: (token) => sessionStorage.setItem(TOKEN, token),
  forget: () => sessionStorage.removeItem(TOKEN),
};

export function address(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value != null);
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

// Throws an error with a `message` for people and a `status`, which is 0 if nothing answered.
export async function call(method, path, body) {
  const headers = body === undefined ? {} : { "Content-Type": "application/json" };
  if (adminToken.get()) {
    const bytes = new TextEncoder().encode(adminToken.get());
    headers.Authorization = `Bearer ${String.fromCharCode(...bytes)}`;
  }
  const response = await fetch(path, { method, headers, body: JSON.stringify(body) }).catch(() => {
    throw Object.assign(new Error("The server does not answer."), { status: 0 });
  });
  const answer = await response.json().catch(() => null);
  if (response.ok) return answer;
  const detail = answer?.detail ?? `The server answered ${response.status}.`;
  const faults = Array.isArray(detail) && detail.map(({ loc, msg }) => `${loc.at(-1)}: ${msg}.`);
  throw Object.assign(new Error(faults ? faults.join(" ") : detail), { status: response.status });
}

export const get = (path, query) => call("GET", address(path, query));

let known;
export async function games() {
  known ??= new Map((await get("/api/games")).map((game) => [game.id, game]));
  return known;
}

// Shows a notice for as long as any `source` is in trouble.
export function reportTrouble(source, isInTrouble) {
  troubles[isInTrouble ? "add" : "delete"](source);
  const notice = document.getElementById("connection");
  notice.hidden = !troubles.size;
  notice.textContent = troubles.size ? "The server is not answering. Trying again…" : "";
}

// Runs `refresh` now, and then again while the tab is in sight, until it returns false.
export async function keepFresh(refresh, pauseMs = 2000) {
  async function again() {
    let goesOn = true;
    try {
      if (!document.hidden) goesOn = (await refresh()) !== false;
      reportTrouble(refresh, false);
    } catch (error) {
      if (error.status === undefined) throw error;
      reportTrouble(refresh, true);
    }
    if (goesOn) setTimeout(again, pauseMs);
  }
  if ((await refresh()) !== false) setTimeout(again, pauseMs);
}
