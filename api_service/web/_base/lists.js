// This module loads and draws lists. A list that is not shown in full says how much of it is
// shown, and offers a way to get the rest.

import { get } from "../api.js";
import { h } from "../dom.js";
import { PAGE_SIZE, empty, here, offset, query } from "../parts/layout.js";
import { number } from "../words.js";
import { refreshPages } from "./page.js";

const MAX_ROWS_PER_REQUEST = 1000;
/** @type {Map<string, number>} How many rows the user has asked to see of each growing list. */
const wantedRows = new Map();

/**
 * @typedef {object} List
 * @property {any[]} rows The rows to show.
 * @property {number} total How many rows the server has.
 * @property {number | null} first How many rows come before these, or null if that is not known.
 * @property {any} answer The API's answer, for its other fields.
 * @property {[string, string][]} [links] The text and address of each link to another page.
 * @property {() => Promise<void>} [showMore] Makes the list longer.
 */

/**
 * Load the page of a list that the address names with `offset` or `cursor`. Use this for the one
 * main list of a page. The route must take `limit` and `offset`, and answer with a `total`.
 * @param {string} path
 * @param {import("../api.js").Query} filters
 * @param {string} rowsField The field of the answer that holds the rows.
 * @param {{ isRanking?: boolean }} [options] A ranking is always paged by its rows' numbers.
 * @returns {Promise<List>}
 */
export async function loadPagedList(path, filters, rowsField, { isRanking = false } = {}) {
  const start = query.cursor ? { cursor: query.cursor } : { offset };
  const answer = await get(path, { limit: PAGE_SIZE, ...start, ...filters });
  const { total, [rowsField]: rows } = answer;
  const first = query.cursor ? null : (answer.offset ?? offset);
  const at = (/** @type {number} */ row) => here({ offset: row || null, around: null });
  /** @type {[string, string][]} */
  const links = [];
  if ("next_cursor" in answer && (!isRanking || first === null)) {
    // Such a list grows at its top, so an offset would show some rows twice.
    if (first !== 0) links.push(["Newest", here({})]);
    if (answer.next_cursor) links.push(["Next", here({ cursor: answer.next_cursor })]);
  } else {
    if (first > 0) links.push(["Previous", at(Math.max(0, Math.min(first, total) - PAGE_SIZE))]);
    if (first + rows.length < total) links.push(["Next", at(first + rows.length)]);
  }
  return { rows, total, first, answer, links };
}

/**
 * Load the start of a list that grows in place when the user asks for more. A page may have many
 * such lists. The route must take `limit` and `offset`, and answer with a `total`.
 * @param {string} path
 * @param {import("../api.js").Query} filters
 * @param {string} rowsField The field of the answer that holds the rows.
 * @param {number} [size] How many rows are shown at first.
 * @returns {Promise<List>}
 */
export async function loadGrowingList(path, filters, rowsField, size = PAGE_SIZE) {
  const name = JSON.stringify([path, filters]);
  const wanted = wantedRows.get(name) ?? size;
  /** @type {any[]} */
  const rows = [];
  let answer;
  do {
    const limit = Math.min(MAX_ROWS_PER_REQUEST, wanted - rows.length);
    /** @type {import("../api.js").Query} */
    const start = answer?.next_cursor ? { cursor: answer.next_cursor } : { offset: rows.length };
    answer = await get(path, { ...filters, limit, ...start });
    rows.push(...answer[rowsField]);
  } while (answer[rowsField].length && rows.length < Math.min(wanted, answer.total));
  return { rows, total: answer.total, first: 0, answer, showMore: grower(name, wanted) };
}

/**
 * Return the start of a list whose rows the page already has. It grows like a `loadGrowingList`.
 * @param {string} name Tells this list from the others on the page.
 * @param {any[]} rows
 * @param {number} [size] How many rows are shown at first.
 * @returns {List}
 */
export function growingListOf(name, rows, size = PAGE_SIZE) {
  const wanted = wantedRows.get(name) ?? size;
  const showMore = grower(name, wanted);
  return { rows: rows.slice(0, wanted), total: rows.length, first: 0, answer: null, showMore };
}

/**
 * @param {string} name
 * @param {number} shown
 */
const grower = (name, shown) => () => {
  wantedRows.set(name, shown + Math.max(shown, PAGE_SIZE));
  return refreshPages();
};

/**
 * Return the rows of a list, and below them how much is shown and the way to the rest.
 * @param {List} list
 * @param {object} options
 * @param {string} options.noun What the rows are, in the plural, such as "matches".
 * @param {string} options.ifEmpty The sentence to show if the server has no rows.
 * @param {(rows: any[]) => import("../dom.js").Child} options.draw
 */
export function listView(list, { noun, ifEmpty, draw }) {
  if (!list.total) return empty(ifEmpty);
  return [
    list.rows.length ? draw(list.rows) : empty("This page is past the end of the list."),
    listFooter(list, noun),
  ];
}

/**
 * Return how much of a list is shown and the way to the rest, or nothing if all of it is shown.
 * @param {List} list
 * @param {string} noun What the rows are, in the plural.
 */
export function listFooter({ rows, total, first, links = [], showMore }, noun) {
  if (rows.length >= total && !links.length) return null;
  const shown =
    first === null || showMore || !rows.length
      ? number(rows.length)
      : `${number(first + 1)} to ${number(first + rows.length)}`;
  const buttons = links.map(([text, href]) => h("a", { class: "button", href, key: text }, text));
  return h(
    "nav",
    { class: "pager", key: "pager", "aria-label": `More ${noun}` },
    buttons.filter((link) => link.text !== "Next"),
    h("span", {}, `Showing ${shown} of ${number(total)} ${noun}`),
    buttons.filter((link) => link.text === "Next"),
    showMore && h("button", { type: "button", onclick: showMore }, "Show more"),
  );
}
