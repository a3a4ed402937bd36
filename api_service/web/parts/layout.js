// The pieces that most pages are made of.

import { address } from "../api.js";
import { h } from "../dom.js";
import { number, when } from "../words.js";

export const PAGE_SIZE = 50;
export const query = Object.fromEntries(new URLSearchParams(location.search));
export const offset = Math.max(0, parseInt(query.offset) || 0);

// This page with some parameters changed, from its first row.
export const here = (changes) => address(location.pathname, { ...query, offset: null, ...changes });

export function heading(text, ...beside) {
  document.title = `${text} · Parlour`;
  return h("div", { class: "heading" }, h("h1", {}, h("bdi", {}, text)), beside);
}

export const card = (title, ...children) =>
  h("section", { class: "card" }, title && h("h2", {}, title), children);
export const empty = (...children) => h("p", { class: "empty" }, children);
export const badge = (text, kind = text) => h("span", { class: `badge ${kind}` }, text);
export const time = (moment) => h("time", { datetime: moment }, when(moment));
export const field = (label, control) => h("label", { class: "field" }, label, control);

export const playerLink = (name) =>
  h("a", { class: "name", href: address("/player", { name }), title: name, dir: "auto" }, name);

export const select = (name, options, chosen) =>
  h(
    "select",
    { name },
    options.map(([value, label]) => h("option", { value, selected: value === chosen }, label)),
  );

// Links that set one parameter. `options` are pairs of value and label.
export const tabs = (label, options, chosen, link) =>
  h(
    "nav",
    { class: "tabs", "aria-label": label },
    options.map(([value, text]) =>
      h("a", { href: link(value), "aria-current": value === chosen && "true" }, text),
    ),
  );

// A column is `[heading, cell(row, index), class]`. The class `wide` is left out on phones.
export function table(columns, rows, keyOf = () => null) {
  const head = columns.map(([label, , kind]) => h("th", { scope: "col", class: kind }, label));
  const body = rows.map((row, index) =>
    h(
      "tr",
      { key: keyOf(row) },
      columns.map(([, cell, kind]) => h("td", { class: kind }, cell(row, index))),
    ),
  );
  return h(
    "div",
    { class: "scrolls" },
    h("table", {}, h("thead", {}, h("tr", {}, head)), h("tbody", {}, body)),
  );
}

export function pager(total) {
  if (total <= PAGE_SIZE && !offset) return null;
  const link = (text, to) => h("a", { class: "button", href: here({ offset: to || null }) }, text);
  const last = Math.min(total, offset + PAGE_SIZE);
  return h(
    "nav",
    { class: "pager", "aria-label": "More rows" },
    offset > 0 && link("Previous", Math.max(0, offset - PAGE_SIZE)),
    offset < total && h("span", {}, `${number(offset + 1)} to ${number(last)} of ${number(total)}`),
    last < total && link("Next", last),
  );
}
