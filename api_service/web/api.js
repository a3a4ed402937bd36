// This module sends requests to the HTTP API.

import { NO_ANSWER, UserError, errorFromAnswer } from "./_base/errors.js";

/** @typedef {Record<string, string | number | boolean | null | undefined>} Query */

const TEAM_ROUTES = /^\/api\/team\b/;
const READ_TIMEOUT_MS = 60_000;

/**
 * Return the store of a token. It is kept for this tab only, because a browser is often shared.
 * @param {string} key
 */
const tokenStore = (key) => ({
  get: () => sessionStorage.getItem(key),
  set: (/** @type {string} */ token) => sessionStorage.setItem(key, token),
  forget: () => sessionStorage.removeItem(key),
});
export const adminToken = tokenStore("parlour.admin-token");
export const teamToken = tokenStore("parlour.team-token");

/**
 * Return a path with a query. Parameters that are null or undefined are left out.
 * @param {string} path
 * @param {Query} [query]
 */
export function address(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value != null);
  const parameters = new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
  return given.length ? `${path}?${parameters}` : path;
}

/**
 * Return the value of the `Authorization` header for a token, which may have any characters.
 * @param {string} token
 */
export const bearer = (token) =>
  `Bearer ${String.fromCharCode(...new TextEncoder().encode(token))}`;

/**
 * Send a request and return its JSON answer. Throw a `UserError` if it fails.
 * @param {string} method
 * @param {string} path
 * @param {unknown} [body]
 * @returns {Promise<any>}
 */
export async function call(method, path, body) {
  /** @type {Record<string, string>} */
  const headers = body === undefined ? {} : { "Content-Type": "application/json" };
  const token = (TEAM_ROUTES.test(path) ? teamToken : adminToken).get();
  if (token) headers.Authorization = bearer(token);
  const signal = method === "GET" ? AbortSignal.timeout(READ_TIMEOUT_MS) : null;
  let response;
  let text;
  try {
    response = await fetch(path, { method, headers, body: JSON.stringify(body), signal });
    text = await response.text();
  } catch {
    throw new UserError(NO_ANSWER, 0);
  }
  const isJson = text && response.headers.get("Content-Type")?.includes("json");
  const answer = isJson ? JSON.parse(text) : null;
  if (response.ok) return answer;
  throw errorFromAnswer(response.status, answer?.detail);
}

/**
 * Send a GET request and return its JSON answer. Throw a `UserError` if it fails.
 * @param {string} path
 * @param {Query} [query]
 */
export const get = (path, query) => call("GET", address(path, query));

/**
 * Return the games that the server knows, by id.
 * @returns {Promise<Map<string, any>>}
 */
export async function games() {
  return new Map((await get("/api/games")).map((/** @type {any} */ game) => [game.id, game]));
}
