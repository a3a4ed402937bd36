// This module gives a button for each legal move, in a game whose moves are text and not cells.

import { h } from "../dom.js";

/**
 * @param {string[]} legalMoves
 * @param {(move: string) => void} onMove
 */
export function moveButtons(legalMoves, onMove) {
  const button = (/** @type {string} */ move) => {
    // A bot answers so fast that the second click of a double click could make the next move.
    const onclick = (/** @type {MouseEvent} */ event) => event.detail <= 1 && onMove(move);
    return h("button", { type: "button", class: "open", key: move, onclick }, move);
  };
  const attributes = { class: "move-list", role: "group", "aria-label": "Your moves" };
  return h("div", attributes, legalMoves.map(button));
}
