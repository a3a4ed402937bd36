// This module has the small elements that most pages are made of.

import { address } from "../api.js";
import { h } from "../dom.js";
import { when } from "../words.js";

/** @typedef {import("../dom.js").Child} Child */

export const PAGE_SIZE = 50;
/** The parameters of this page's address. */
export const query = Object.fromEntries(new URLSearchParams(location.search));
export const offset = Math.max(0, parseInt(query.offset, 10) || 0);

/**
 * Return this page's address with some parameters changed. Its list starts at the first row.
 * @param {import("../api.js").Query} changes
 */
export const here = (changes) =>
  address(location.pathname, { ...query, offset: null, cursor: null, ...changes });

/**
 * Return the page's heading, and make its text the title of the tab.
 * @param {string} text
 * @param {Child[]} beside
 */
export function heading(text, ...beside) {
  document.title = `${text} · Parlour`;
  return h("div", { class: "heading" }, h("h1", {}, h("bdi", {}, text)), beside);
}

/**
 * @param {Child} [title]
 * @param {Child[]} children
 */
export const card = (title, ...children) =>
  h("section", { class: "card" }, title && h("h2", {}, title), children);

/** @param {Child[]} children The sentence that stands in place of an empty list. */
export const empty = (...children) => h("p", { class: "empty" }, children);

/** @param {string} text */
export const badge = (text, kind = text) => h("span", { class: `badge ${kind}` }, text);

/** @param {string} moment */
export const time = (moment) => h("time", { datetime: moment }, when(moment));

/**
 * @param {string} label
 * @param {Child} control
 */
export const field = (label, control) => h("label", { class: "field" }, label, control);

/**
 * @param {string} name
 * @param {{ season?: string | number | null }} [options]
 */
export const playerLink = (name, { season } = {}) => {
  const href = address("/player", { name, season });
  return h("a", { class: "name", href, title: name, dir: "auto" }, name);
};

/**
 * Return hidden inputs, by which a form keeps these parameters of the address.
 * @param {import("../api.js").Query} values
 */
export const hidden = (values) =>
  Object.entries(values).map(
    ([name, value]) => value && h("input", { type: "hidden", name, value }),
  );

/**
 * Return a drop-down list.
 * @param {string} name
 * @param {any[][]} options Pairs of a value and its label.
 * @param {unknown} [chosen] The value that is selected.
 */
export const select = (name, options, chosen) =>
  h(
    "select",
    { name },
    options.map(([value, label]) =>
      h("option", { value, key: value, selected: value === chosen }, label),
    ),
  );

/**
 * Return a row of links, of which one is marked as the current one.
 * @param {string} label
 * @param {any[][]} options Pairs of a value and its label.
 * @param {unknown} chosen
 * @param {(value: any) => string} link Returns the address for a value.
 */
export const tabs = (label, options, chosen, link) =>
  h(
    "nav",
    { class: "tabs", "aria-label": label },
    options.map(([value, text]) =>
      h("a", { href: link(value), "aria-current": value === chosen && "true" }, text),
    ),
  );

/**
 * @typedef {[Child, (row: any, index: number) => Child, string?]} Column A heading, a function
 *   that returns a row's cell, and a class. A column of the class `wide` is left out on phones.
 */

/**
 * @param {Column[]} columns
 * @param {any[]} rows
 * @param {(row: any) => unknown} [keyOf] Returns what tells a row from the others.
 */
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
