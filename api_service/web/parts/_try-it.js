// This module makes the form with which a reader of /docs sends a GET request.

import { address, bearer } from "../api.js";
import { h } from "../dom.js";

/**
 * @typedef {{ path: string, parameters?: any[], security?: unknown[] }} Route
 * @typedef {{ summary: string, body?: string }} Answer
 */

const TOKEN_FIELD = "admin-token";
const TIMEOUT_MS = 60_000;

/**
 * Return the form for a route, and below it the latest answer.
 *
 * The browser opens a public route itself. It cannot send a header that way, so the answer of a
 * route that reads the admin token is fetched, and shown on this page.
 * @param {Route} route
 * @param {Answer | undefined} answer
 * @param {(answer: Answer) => void} onAnswer
 */
export function tryIt({ path, parameters = [], security }, answer, onAnswer) {
  /** @param {SubmitEvent & { target: HTMLFormElement }} event */
  async function onsubmit(event) {
    event.preventDefault();
    const typed = [...new FormData(event.target)].filter(([, value]) => value);
    const { [TOKEN_FIELD]: token, ...values } = Object.fromEntries(
      typed.map(([name, value]) => [name, String(value)]),
    );
    const inPath = parameters.filter((one) => one.in === "path").map((one) => one.name);
    const dots = inPath.map((name) => values[name]).find((value) => /^\.\.?$/.test(value));
    if (dots) {
      const advice = path.startsWith("/api/players/") ? " Use /api/player for this name." : "";
      return onAnswer({ summary: `A browser removes “${dots}” from a path.${advice}` });
    }
    const url = address(
      path.replace(/{(\w+)}/g, (_, name) => encodeURIComponent(values[name])),
      Object.fromEntries(Object.entries(values).filter(([name]) => !inPath.includes(name))),
    );
    if (security) onAnswer(await send(url, token?.trim()));
    else location.assign(url);
  }
  /** @type {(name: string, label: string, more: object) => HTMLElement} */
  const input = (name, label, more) =>
    h("input", { name, placeholder: label, "aria-label": label, ...more });
  return [
    h(
      "form",
      { class: "filters", onsubmit },
      parameters.map(({ name, required }) => input(name, name, { required })),
      security && input(TOKEN_FIELD, "Admin token", { type: "password", autocomplete: "off" }),
      h("button", {}, "Try it"),
    ),
    answer && [
      h("p", { class: "notice", role: "status" }, answer.summary),
      answer.body && h("pre", { tabindex: 0 }, answer.body),
    ],
  ];
}

/**
 * @param {string} url
 * @param {string | undefined} token
 * @returns {Promise<Answer>}
 */
async function send(url, token) {
  /** @type {Record<string, string>} */
  const headers = token ? { Authorization: bearer(token) } : {};
  let response;
  let text;
  try {
    response = await fetch(url, { headers, signal: AbortSignal.timeout(TIMEOUT_MS) });
    text = await response.text();
  } catch {
    return { summary: `GET ${url} got no answer.` };
  }
  const isJson = text && response.headers.get("Content-Type")?.includes("json");
  const hint = token ? " That is not the admin token." : " Fill in the admin token.";
  return {
    summary: `GET ${url} was answered with ${response.status}.${response.status === 401 ? hint : ""}`,
    body: isJson ? JSON.stringify(JSON.parse(text), null, 2) : text,
  };
}
