// This module keeps the name that the user types at /play, which may be a team's secret login.
// A login goes only to the WebSocket and into this tab's storage. All else gets the plain name.

import { retryDuringOutage } from "../_base/outage.js";
import { get } from "../api.js";

/** @typedef {import("./_state.js").State} State */

const STORED_NAME = "parlour.name";
const STORED_LOGIN = "parlour.team-login";
const KEY_AT_END = /[0-9a-z]{11}$/i;
const SEPARATORS_AT_END = /[_. -]+$/;
// This also matches a key of which a character or two are missing.
const KEY_LIKE = /(?=[a-z]*\d)(?=\d*[a-z])[0-9a-z]{9}/i;

/** @returns {{ team: string, login: string } | null} */
export const storedLogin = () => JSON.parse(sessionStorage.getItem(STORED_LOGIN) ?? "null");

/** Return the name that the form starts with. For a team, that is its plain name. */
export const storedName = () => storedLogin()?.team ?? localStorage.getItem(STORED_NAME);

/**
 * Return what to log in with. If the user typed the plain name of their team, use its login.
 * @param {string} typed
 */
export function loginFor(typed) {
  const stored = storedLogin();
  return stored?.team === typed ? stored.login : typed;
}

/**
 * Store a login that the server has just accepted, and return the name that everyone else sees.
 * @param {string} login
 */
export async function rememberLogin(login) {
  const team = await teamOf(login);
  if (team) {
    sessionStorage.setItem(STORED_LOGIN, JSON.stringify({ team, login }));
    return team;
  }
  sessionStorage.removeItem(STORED_LOGIN);
  if (!KEY_LIKE.test(login)) localStorage.setItem(STORED_NAME, login);
  return login;
}

/**
 * Return the team that an accepted login belongs to, or null if it is a guest's name.
 * The protocol does not say which it is, but only a guest is online under the whole text.
 * @param {string} login
 */
async function teamOf(login) {
  const text = withoutInvisible(login);
  const beforeKey = text.replace(KEY_AT_END, "");
  const start = beforeKey.replace(SEPARATORS_AT_END, "");
  if (!start || beforeKey === text) return null;
  /** @type {{ names: string[] }} */
  const { names } = await retryDuringOutage(() => get("/api/play/names", { start }));
  if (names.some((name) => withoutInvisible(name) === text)) return null;
  const online = (/** @type {string} */ wanted) =>
    names.find((name) => name.toLowerCase() === wanted.toLowerCase());
  return online(beforeKey.slice(0, -1)) ?? online(start) ?? start;
}

/** @param {string} name */
const withoutInvisible = (name) =>
  name
    .replace(/[\p{Cc}\p{Cf}\p{Default_Ignorable_Code_Point}]/gu, "")
    .normalize("NFKC")
    .trim();

/**
 * Return why a server with teams has refused a name. The protocol only says that it is taken.
 * @param {string} login
 * @param {State["guests"]} guests
 */
export function refusedNameText(login, guests) {
  if (login === storedLogin()?.login) {
    return "Your team's login has been reset or removed. Ask your teacher for the new one.";
  }
  if (KEY_LIKE.test(login)) {
    return "That is not a team's login. Check the name and the key, or ask your teacher.";
  }
  const why =
    guests === "refused"
      ? "Only teams may play on this server."
      : "That name is in use, or it is reserved for a team.";
  return `${why} To play as your team, type its whole login.`;
}

/**
 * Return what the form says under the name, or null on a server without teams.
 * @param {State} state
 */
export function nameHint({ guests }) {
  const team = storedLogin()?.team;
  if (team) return `${team} stands for your team's login until you close this tab.`;
  if (!guests) return null;
  const start = {
    rated: "To play as your team, type its login.",
    unrated: "A guest's matches change no rating. To play as your team, type its login.",
    refused: "Only teams may play here, so type your team's login.",
  }[guests];
  return `${start} Your team's other Hanze client is then disconnected, and loses its match.`;
}
