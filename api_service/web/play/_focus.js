// This module moves the focus and scrolls the page when something at /play needs attention.

import { DOUBLE_PRESS_MS } from "../_base/actions.js";
import { isPlaying } from "./_state.js";

/** @type {Map<string, unknown>} For each kind of element, this has the last handled cause. */
const lastCauses = new Map();

/**
 * Call this after each drawing of the page.
 * @param {import("./_state.js").State} state
 */
export function guideAttention(state) {
  const { match, challenges, error, pressedAt } = state;
  if (match && isPlaying(state)) {
    once("board", match.number, ".playable:has([role=group])", scrollTo);
    // If Enter is pressed twice on Play, the second one must not make the first move.
    if (Date.now() > pressedAt + DOUBLE_PRESS_MS) {
      // The buttons of a list of moves are new in each turn, so they need the focus each time.
      const turn = document.querySelector(".move-list") ? match.moves.length : 0;
      once("move", `${match.number} ${turn}`, ".playable .open", focus);
    }
  } else {
    // The focus goes to the result and not to Play, where one more Enter would start a match.
    once("result", match?.number, ".turn .status", focus);
    once("challenge", challenges[0]?.CHALLENGENUMBER, ".challenge", scrollTo);
  }
  once("error", error, ".play .failed", scrollTo);
}

/**
 * Focus an element or scroll to it, but only once for each cause, such as a turn or an error.
 * @param {string} kind
 * @param {unknown} cause
 * @param {string} selector
 * @param {(element: HTMLElement) => void} action
 */
function once(kind, cause, selector, action) {
  if (cause == null) lastCauses.delete(kind);
  const element = document.querySelector(selector);
  if (cause == null || lastCauses.get(kind) === cause || !(element instanceof HTMLElement)) return;
  lastCauses.set(kind, cause);
  action(element);
}

/** @param {HTMLElement} element */
const focus = (element) => element.focus({ preventScroll: true });

/** @param {HTMLElement} element */
const scrollTo = (element) => element.scrollIntoView({ block: "nearest" });
