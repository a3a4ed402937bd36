// This page draws the OpenAPI description. The usual viewers need another host, or a looser
// Content-Security-Policy.

import { startPage } from "../_base/page.js";
import { get } from "../api.js";
import { h } from "../dom.js";
import { tryIt } from "../parts/_try-it.js";
import { card, heading, table } from "../parts/layout.js";
import { title } from "../words.js";

/**
 * @typedef {import("../dom.js").Child} Child
 * @typedef {{ name: string, schema: any, required?: boolean }} Field
 * @typedef {object} State
 * @property {any} api The OpenAPI description.
 * @property {Record<string, import("../parts/_try-it.js").Answer>} answers The latest answer to
 *   "Try it" for each path.
 * @typedef {import("../_base/page.js").Page<State>} Page
 */

const LAST_TAGS = ["admin", "operations"];

/** @param {HTMLElement} main */
export function show(main) {
  startPage(main, { initial: { answers: {} }, load, render, isFinal: () => true });
}

/** @returns {Promise<Partial<State>>} */
const load = async () => ({ api: await get("/openapi.json") });

/**
 * @param {State} state
 * @param {Page} page
 */
function render({ api }, page) {
  const operations = Object.entries(api.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, ...operation })),
  );
  /** @param {any} operation */
  const tagOf = (operation) => operation.tags?.[0] ?? "other";
  const tags = [...new Set(operations.map(tagOf))].sort(
    (a, b) => LAST_TAGS.indexOf(a) - LAST_TAGS.indexOf(b),
  );
  return [
    heading("HTTP API", h("a", { class: "button", href: "/openapi.json" }, "openapi.json")),
    h(
      "p",
      { class: "lead" },
      `Parlour ${api.info.version}. The admin's routes need the header `,
      h("code", {}, "Authorization: Bearer <admin token>"),
      ". Each GET route has a form to try it, with a field for the token if the route reads it.",
    ),
    h(
      "div",
      { class: "stack reference" },
      tags.map((tag) =>
        card(
          title(tag),
          operations.filter((one) => tagOf(one) === tag).map((one) => route(one, page)),
        ),
      ),
      card("Types", Object.entries(api.components.schemas).map(definition)),
    ),
  ];
}

/** Return a text in which each part between backticks is code. */
const prose = (text = "") =>
  text.split("`").map((part, index) => (index % 2 ? h("code", {}, part) : part));

/** @param {Child[]} parts */
const joined = (parts) => parts.flatMap((part, index) => (index ? [" | ", part] : [part]));

/**
 * @param {any} schema
 * @returns {Child}
 */
function type(schema) {
  if (schema.$ref) {
    const name = schema.$ref.split("/").at(-1);
    const onclick = () => document.getElementById(name)?.setAttribute("open", "");
    return h("a", { href: `#${name}`, onclick }, name);
  }
  if (schema.anyOf) return joined(schema.anyOf.map(type));
  if (schema.enum)
    return joined(schema.enum.map((/** @type {unknown} */ value) => JSON.stringify(value)));
  if (schema.items) return ["list of ", type(schema.items)];
  return schema.format ?? schema.type ?? "any";
}

/**
 * @param {string} label
 * @param {Field[]} rows
 */
function fields(label, rows) {
  /** @param {Field} field */
  const fallback = ({ schema }) =>
    schema.default !== undefined && ` Default: ${JSON.stringify(schema.default)}`;
  /** @param {Field} field */
  const about = ({ schema }) => schema.description && [prose(schema.description), "."];
  return (
    rows.length > 0 &&
    table(
      [
        [
          label,
          ({ name, required }) => [h("code", {}, name), !required && h("small", {}, " optional")],
        ],
        ["Type", ({ schema }) => type(schema)],
        ["Notes", (row) => [about(row), fallback(row)]],
      ],
      rows,
    )
  );
}

/**
 * @param {any} operation
 * @param {Page} page
 */
function route(operation, page) {
  const { path, method, summary, description, parameters = [], requestBody, responses } = operation;
  /** @param {State["answers"][string]} answer */
  const onAnswer = (answer) => page.set({ answers: { ...page.state.answers, [path]: answer } });
  /** @param {any} message */
  const body = (message) =>
    Object.entries(message.content ?? {}).map(([media, { schema }]) =>
      media === "application/json" ? type(schema) : media,
    );
  return h(
    "details",
    {},
    h(
      "summary",
      {},
      h("span", { class: `badge ${method}` }, method),
      h("code", {}, path),
      h("small", {}, summary),
    ),
    description?.split("\n\n").map((/** @type {string} */ text) => h("p", {}, prose(text))),
    fields("Parameter", parameters),
    requestBody && h("p", {}, "Body: ", body(requestBody)),
    table(
      [
        ["Status", ([status]) => status, "brief"],
        ["Answer", ([, answer]) => body(answer)],
      ],
      Object.entries(responses),
    ),
    method === "get" && tryIt(operation, page.state.answers[path], onAnswer),
  );
}

/** @param {[string, any]} entry The name and the schema of a type. */
function definition([name, schema]) {
  const rows = Object.entries(schema.properties ?? {}).map(([field, described]) => ({
    name: field,
    schema: described,
    required: schema.required?.includes(field),
  }));
  return h(
    "details",
    { id: name },
    h("summary", {}, h("code", {}, name)),
    schema.description && h("p", {}, prose(schema.description)),
    fields("Field", rows) || h("p", {}, type(schema)),
  );
}
