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
 * @param {unknown} [body] A `Blob` is sent as it is, and anything else as JSON.
 * @returns {Promise<any>}
 */
export const call = async (method, path, body) => jsonIn(await send(method, path, body));

/**
 * Send a POST request and return its answer as a file. Throw a `UserError` if it fails.
 * @param {string} path
 * @param {unknown} body
 */
export async function postForFile(path, body) {
  const { type, bytes } = await send("POST", path, body);
  return new Blob([bytes], { type });
}

/**
 * @param {string} method
 * @param {string} path
 * @param {unknown} body
 */
async function send(method, path, body) {
  const isJson = body !== undefined && !(body instanceof Blob);
  /** @type {Record<string, string>} */
  const headers = isJson ? { "Content-Type": "application/json" } : {};
  const token = (TEAM_ROUTES.test(path) ? teamToken : adminToken).get();
  if (token) headers.Authorization = bearer(token);
  const signal = method === "GET" ? AbortSignal.timeout(READ_TIMEOUT_MS) : null;
  const sent = body instanceof Blob ? body : JSON.stringify(body);
  let response;
  let content;
  try {
    response = await fetch(path, { method, headers, body: sent, signal });
    const type = response.headers.get("Content-Type") ?? "";
    content = { type, bytes: await response.arrayBuffer() };
  } catch {
    throw new UserError(NO_ANSWER, 0);
  }
  if (response.ok) return content;
  throw errorFromAnswer(response.status, jsonIn(content)?.detail);
}

/** @param {{ type: string, bytes: ArrayBuffer }} content */
const jsonIn = ({ type, bytes }) =>
  bytes.byteLength && type.includes("json") ? JSON.parse(new TextDecoder().decode(bytes)) : null;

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
