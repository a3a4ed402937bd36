// @ts-nocheck
// The OpenAPI description as a page. The stock viewers need another host or a looser policy.

import { get } from "../api.js";
import { h } from "../dom.js";
import { card, heading, table } from "../parts/layout.js";
import { title } from "../words.js";

const LAST = ["admin", "operations"];

export async function show(main) {
  const api = await get("/openapi.json");
  const operations = Object.entries(api.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, ...operation })),
  );
  const tagOf = (operation) => operation.tags?.[0] ?? "other";
  const tags = [...new Set(operations.map(tagOf))].sort(
    (a, b) => LAST.indexOf(a) - LAST.indexOf(b),
  );
  main.append(
    heading("HTTP API", h("a", { class: "button", href: "/openapi.json" }, "openapi.json")),
    h(
      "p",
      { class: "lead" },
      `Parlour ${api.info.version}. Routes that change something need the header `,
      h("code", {}, "Authorization: Bearer <admin token>"),
      ".",
    ),
    h(
      "div",
      { class: "stack reference" },
      tags.map((tag) =>
        card(title(tag), operations.filter((one) => tagOf(one) === tag).map(route)),
      ),
      card("Types", Object.entries(api.components.schemas).map(definition)),
    ),
  );
}

const prose = (text = "") =>
  text.split("`").map((part, index) => (index % 2 ? h("code", {}, part) : part));
const joined = (parts) => parts.flatMap((part, index) => (index ? [" | ", part] : [part]));

function type(schema) {
  if (schema.$ref) {
    const name = schema.$ref.split("/").at(-1);
    const onclick = () => (document.getElementById(name).open = true);
    return h("a", { href: `#${name}`, onclick }, name);
  }
  if (schema.anyOf) return joined(schema.anyOf.map(type));
  if (schema.enum) return joined(schema.enum.map((value) => JSON.stringify(value)));
  if (schema.items) return ["list of ", type(schema.items)];
  return schema.format ?? schema.type ?? "any";
}

function fields(label, rows) {
  const fallback = ({ schema }) =>
    schema.default !== undefined && ` Default: ${JSON.stringify(schema.default)}`;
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

function route({ path, method, summary, description, parameters = [], requestBody, responses }) {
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
    description?.split("\n\n").map((text) => h("p", {}, prose(text))),
    fields("Parameter", parameters),
    requestBody && h("p", {}, "Body: ", body(requestBody)),
    table(
      [
        ["Status", ([status]) => status, "brief"],
        ["Answer", ([, answer]) => body(answer)],
      ],
      Object.entries(responses),
    ),
    method === "get" && tryOut(path, parameters),
  );
}

function tryOut(path, parameters) {
  function onsubmit(event) {
    event.preventDefault();
    const given = new URLSearchParams([...new FormData(event.target)].filter(([, value]) => value));
    const filled = path.replace(/{(\w+)}/g, (_, name) => {
      const value = given.get(name);
      given.delete(name);
      return encodeURIComponent(value);
    });
    location.assign(given.size ? `${filled}?${given}` : filled);
  }
  return h(
    "form",
    { class: "filters", onsubmit },
    parameters.map(({ name, required }) =>
      h("input", { name, required, placeholder: name, "aria-label": name }),
    ),
    h("button", {}, "Try it"),
  );
}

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
