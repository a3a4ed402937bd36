// This module draws a window of a team's lines, and scrolls it. The window follows the newest line
// until the user scrolls up or jumps. From then on, no new line moves what the user is reading.

import { h } from "../dom.js";
import { spelledOut } from "../parts/_spelled-out.js";
import { count } from "../words.js";
import { ARROWS, endOf, sectionTitle, startsSection, timeOf } from "./traffic.js";

/**
 * @typedef {import("../pages/team.js").State} State
 * @typedef {import("../_base/page.js").Page<State>} TeamPage
 */

const ROWS = 300;
const NEAR_END_PX = 8;
const SENDERS = { client: "Sent by your client", server: "Sent by the server", note: "A note" };
const listElement = () => /** @type {HTMLElement} */ (document.querySelector(".traffic"));
const rowElement = (/** @type {number} */ number) =>
  listElement().querySelector(`[data-key="${number}"]`);

/**
 * Return the number of the first line in the window, and the number after its last line.
 * @param {State} state
 */
export function windowOf({ traffic, first }) {
  const from = Math.max(traffic.start, first ?? endOf(traffic) - ROWS);
  return { from, to: Math.min(from + ROWS, endOf(traffic)) };
}

/** @param {TeamPage} page */
export function lineList(page) {
  const { traffic, realms, marked } = page.state;
  const { from, to } = windowOf(page.state);
  const lines = traffic.lines.slice(from - traffic.start, to - traffic.start);
  const rows = lines.map((line, index) => [
    startsSection(line, lines[index - 1]) &&
      h("li", { class: "section", key: `section ${from + index}` }, sectionTitle(line, realms)),
    row(line, from + index, from + index === marked),
  ]);
  /** @type {(key: string, hidden: number, onclick: () => void) => import("../dom.js").Child} */
  const more = (key, hidden, onclick) =>
    hidden > 0 &&
    h("li", { class: "more", key }, h("button", { onclick }, count(hidden, `${key} line`)));
  return h(
    "ol",
    { class: "traffic", key: "lines", tabindex: 0, "aria-label": "Lines sent and received" },
    more("earlier", from - traffic.start, () => shift(page, from - ROWS / 2, from)),
    rows,
    more("later", endOf(traffic) - to, () => shift(page, from + ROWS / 2, to - 1)),
  );
}

/**
 * @param {import("./traffic.js").Line} line
 * @param {number} number
 * @param {boolean} isMarked
 */
function row(line, number, isMarked) {
  const { sender, text, reason } = line;
  const kind = reason ? `${sender} refused` : sender;
  return h(
    "li",
    { class: kind, key: number, "aria-current": isMarked && "true" },
    h("time", { datetime: line.at }, timeOf(line)),
    h("span", { role: "img", "aria-label": SENDERS[sender] }, ARROWS[sender]),
    h("span", { class: "text" }, spelledOut(text)),
    reason && h("span", { class: "reason" }, `Refused: ${reason}`),
  );
}

/**
 * Move the window, and keep one line in its place on the screen.
 * @param {TeamPage} page
 * @param {number} first
 * @param {number} kept
 */
function shift(page, first, kept) {
  const topOf = () => rowElement(kept)?.getBoundingClientRect().top ?? 0;
  const before = topOf();
  page.set({ first: Math.max(page.state.traffic.start, first) });
  listElement().scrollTop += topOf() - before;
}

/**
 * Mark a line, and scroll it to the middle of the list.
 * @param {TeamPage} page
 * @param {number} number
 */
export function jumpTo(page, number) {
  page.set({ first: Math.max(page.state.traffic.start, number - ROWS / 2), marked: number });
  const list = listElement();
  const top = rowElement(number)?.getBoundingClientRect().top ?? 0;
  list.scrollTop += top - list.getBoundingClientRect().top - list.clientHeight / 2;
}

/** @param {TeamPage} page */
export const follow = (page) => page.set({ first: null, marked: null });

/**
 * Call this after each drawing of the page.
 * @param {State} state
 */
export function scrollIfFollowing({ first }) {
  const list = listElement();
  if (list && first === null) list.scrollTop = list.scrollHeight;
}

/**
 * Stop following when the user scrolls up, and follow again when they scroll to the newest line.
 * @param {TeamPage} page
 */
export function watchScrolling(page) {
  /** @param {Event} event */
  function onScroll({ target }) {
    const list = listElement();
    if (target !== list) return;
    const { first, marked, traffic } = page.state;
    const { from, to } = windowOf(page.state);
    const isAtEnd = list.scrollHeight - list.scrollTop - list.clientHeight < NEAR_END_PX;
    if (first === null && !isAtEnd) page.set({ first: from });
    else if (first !== null && marked === null && isAtEnd && to === endOf(traffic)) follow(page);
  }
  // A scroll event does not bubble, so it has to be caught on its way down.
  document.addEventListener("scroll", onScroll, { capture: true });
}
