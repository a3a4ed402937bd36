// This module has the fields of a form that take names: typed, pasted, or from a class list's file.
// The server reads the list. The fields say which column it took, and let the admin choose another.

import { UserError, errorNotice, userErrorOrThrow } from "../_base/errors.js";
import { growingListOf, listFooter } from "../_base/lists.js";
import { address, call } from "../api.js";
import { h } from "../dom.js";
import { field, select } from "../parts/layout.js";
import { count } from "../words.js";

/**
 * @typedef {import("./_fields.js").AdminPage} AdminPage
 * @typedef {"players" | "teams"} Purpose It is also the name of the text field.
 * @typedef {{ number: number, heading: string, first_values: string[], choice: string }} Column
 */

/**
 * @typedef {object} ClassList What the admin has given, and what the server has read in it.
 * @property {string} text
 * @property {File | null} file
 * @property {Column[]} columns The columns to choose from.
 * @property {string} choice The chosen column. It is empty if the server chooses.
 * @property {any} [answer] It is missing until the server has answered.
 * @property {UserError} [error]
 */

const TYPING_PAUSE_MS = 400;
const MAX_BYTES_SENT = 2 ** 21; // The server refuses less than this, and says what its limit is.
const SKIPPED_SHOWN = 3;
const NO_SUCH_COLUMN = "0"; // The server answers this choice with all columns of the list.
/** @type {ClassList} */
const NOTHING = { text: "", file: null, columns: [], choice: "" };
/** @type {Map<Purpose, number>} */
const typingTimers = new Map();

/** @type {(page: AdminPage, purpose: Purpose) => ClassList} */
const listOf = (page, purpose) => page.state.classLists?.[purpose] ?? NOTHING;

/** @type {(page: AdminPage, purpose: Purpose, list: ClassList) => void} */
const setList = (page, purpose, list) =>
  page.set({ classLists: { ...page.state.classLists, [purpose]: list } });

/** @type {(page: AdminPage, purpose: Purpose) => void} */
export const clearClassList = (page, purpose) => setList(page, purpose, NOTHING);

/**
 * @param {AdminPage} page
 * @param {Purpose} purpose
 * @param {string} label
 * @param {string} placeholder
 */
export function classListFields(page, purpose, label, placeholder) {
  const list = listOf(page, purpose);
  /** @param {{ target: HTMLTextAreaElement }} event */
  function oninput({ target }) {
    clearTimeout(typingTimers.get(purpose));
    const readText = () => read(page, purpose, { ...NOTHING, text: target.value });
    typingTimers.set(purpose, setTimeout(readText, TYPING_PAUSE_MS));
  }
  /** @param {{ target: HTMLInputElement }} event */
  const onchange = ({ target }) =>
    target.files?.[0] && read(page, purpose, { ...NOTHING, file: target.files[0] });
  const remove = { type: "button", onclick: () => clearClassList(page, purpose) };
  const source = list.file
    ? h(
        "div",
        { class: "actions", key: "file" },
        h("strong", {}, list.file.name),
        h("button", remove, "Remove the file"),
      )
    : [
        field(label, h("textarea", { name: purpose, rows: 3, placeholder, oninput }, list.text)),
        field("Or a class list's file", h("input", { type: "file", onchange })),
      ];
  return h(
    "div",
    { class: "whole class-list", key: "class list" },
    source,
    errorNotice(list.error?.message),
    list.answer?.question && h("p", { class: "notice", role: "alert" }, list.answer.question),
    list.columns.length > 1 && columnField(page, purpose),
    list.answer?.column && summary(list.answer, purpose),
  );
}

/**
 * Return what the server has read in the list, or null if the admin has given none.
 * Throw a `UserError` if the list is refused, or if a column has to be chosen first.
 * @param {AdminPage} page
 * @param {Purpose} purpose
 * @param {string} [text] What the text field holds now.
 * @returns {Promise<any>}
 */
export async function readClassList(page, purpose, text = "") {
  let list = listOf(page, purpose);
  if (!list.file && list.text !== text) list = { ...NOTHING, text };
  const { answer, error } = list.answer ? list : await read(page, purpose, list);
  if (error) throw error;
  if (answer?.question) throw new UserError("Choose the column that has the names first.");
  return answer ?? null;
}

/**
 * Return a sentence that says where the names come from, and gives the first of them.
 * @param {{ column: Column, why: string, names: string[] }} answer
 */
export function takenText({ column, why, names }) {
  const rest = names.length > column.first_values.length ? ", …" : ".";
  const start = `${count(names.length, "name")} from column ${nameOf(column)}, because ${why}`;
  return `${start}: ${column.first_values.join(", ")}${rest}`;
}

/** @param {Column} column */
const nameOf = ({ number, heading }) => (heading ? `${number} (“${heading}”)` : number);

/**
 * Have the server read a list. Put the result into the state, and also return it.
 * @param {AdminPage} page
 * @param {Purpose} purpose
 * @param {ClassList} given
 * @returns {Promise<ClassList>}
 */
async function read(page, purpose, { text, file, columns, choice }) {
  clearTimeout(typingTimers.get(purpose));
  /** @type {ClassList} */
  const waiting = { text, file, columns, choice };
  setList(page, purpose, waiting);
  if (!file && !text.trim()) return waiting;
  const body = (file ?? new Blob([text])).slice(0, MAX_BYTES_SENT);
  const query = { purpose, filename: file?.name ?? "The list" };
  const ask = (/** @type {string} */ column) =>
    call("POST", address("/api/admin/class-list", { ...query, column }), body);
  const list = { ...waiting };
  try {
    list.answer = await ask(choice);
  } catch (thrown) {
    list.error = userErrorOrThrow(thrown);
  }
  if (!columns.length) {
    // The fault may be in the column that the server took, so the others are offered then too.
    const found = list.answer ?? (await ask(NO_SUCH_COLUMN).catch(userErrorOrThrow));
    list.columns = found.column ? [found.column, ...found.other_columns] : (found.candidates ?? []);
  }
  if (listOf(page, purpose) === waiting) setList(page, purpose, list);
  return list;
}

/**
 * @param {AdminPage} page
 * @param {Purpose} purpose
 */
function columnField(page, purpose) {
  const { columns, choice, answer } = listOf(page, purpose);
  const chosen = choice || answer?.column?.choice || "";
  const options = columns
    .toSorted((one, other) => one.number - other.number)
    .map((one) => [one.choice, `${nameOf(one)}: ${one.first_values.join(", ")}`]);
  const unique = [...new Map(options.map(([value, text]) => [value, text]))];
  const list = select("", chosen ? unique : [["", "Choose a column"], ...unique], chosen);
  list.removeAttribute("name"); // The choice is no value of the form around it.
  list.onchange = (/** @type {any} */ { target }) =>
    read(page, purpose, { ...listOf(page, purpose), choice: target.value });
  return h("div", { key: "column" }, field("Column with the names", list));
}

/**
 * @param {any} answer
 * @param {Purpose} purpose
 */
function summary(answer, purpose) {
  const skipped = growingListOf(`skipped ${purpose}`, answer.skipped, SKIPPED_SHOWN);
  const rows = skipped.rows.map(({ line, text, why }) =>
    h("li", {}, `Line ${line} is left out, because ${why}: `, h("bdi", {}, text)),
  );
  return h(
    "div",
    { class: "notice taken", role: "status", key: "taken" },
    takenText(answer),
    h("ul", { class: "muted" }, rows),
    listFooter(skipped, "lines that are left out"),
  );
}
