// The pieces that most pages are made of.

import { address } from "../api.js";
import { h } from "../dom.js";
import { number, when } from "../words.js";

export const PAGE_SIZE = 50;
export const query = Object.fromEntries(new URLSearchParams(location.search));
export const offset = Math.max(0, parseInt(query.offset) || 0);

// This page with some parameters changed, from its first row.
export const here = (changes) =>
  address(location.pathname, { ...query, offset: null, cursor: null, ...changes });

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

export const playerLink = (name, { season } = {}) => {
  const href = address("/player", { name, season });
  return h("a", { class: "name", href, title: name, dir: "auto" }, name);
};

// Inputs by which a form keeps these parameters.
export const hidden = (values) =>
  Object.entries(values).map(([name, value]) => value && h("input", { type: "hidden", name, value }));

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

export function pager(total, first = offset) {
  if (total <= PAGE_SIZE && !first) return null;
  const link = (text, to) =>
    h("a", { class: "button", href: here({ offset: to || null, around: null }) }, text);
  const last = Math.min(total, first + PAGE_SIZE);
  return h(
    "nav",
    { class: "pager", "aria-label": "More rows" },
    first > 0 && link("Previous", Math.max(0, first - PAGE_SIZE)),
    first < total && h("span", {}, `${number(first + 1)} to ${number(last)} of ${number(total)}`),
    last < total && link("Next", last),
  );
}

// For a list that grows at its top, where an offset would show rows twice.
export const cursorPage = { limit: PAGE_SIZE, ...(query.cursor ? { cursor: query.cursor } : { offset }) };

export function cursorPager({ total, next_cursor }) {
  const isFirst = !query.cursor && !offset;
  if (isFirst && !next_cursor) return null;
  const link = (text, cursor) => h("a", { class: "button", href: here({ cursor }) }, text);
  return h(
    "nav",
    { class: "pager", "aria-label": "More rows" },
    !isFirst && link("Newest", null),
    h("span", {}, `${number(total)} in all`),
    next_cursor && link("Next", next_cursor),
  );
}
