// This module lays a button over each cell of a board's picture. Together the buttons are one stop
// for the Tab key, and the arrow keys move among them.

import { h } from "../dom.js";

/** @type {Record<string, [number, number]>} The rows and columns by which each key moves. */
const STEPS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

/**
 * Return the buttons for a position.
 *
 * The picture's cells must start at 0, 0, and its `viewBox` must have the same margin on opposite
 * sides. In a game such as Connect Four, `view.moves` gives the move that each cell stands for.
 * @param {{ side: number, columns?: number, cells: (number | null)[], moves?: number[] }} view
 * @param {number[]} viewBox
 * @param {string[]} names
 * @param {string[]} legalMoves
 * @param {(move: number) => void} onMove
 */
export function cellButtons(view, [x, y, width, height], names, legalMoves, onMove) {
  const { side, columns = side, cells, moves } = view;
  const tabStop = Number(
    document.querySelector(".cells [tabindex='0']")?.getAttribute("value") ?? 0,
  );
  const buttons = cells.map((owner, cell) => {
    const move = moves?.[cell] ?? cell;
    const isOpen = owner === null && legalMoves.includes(String(move));
    const state = isOpen ? "playable" : owner === null ? "empty" : names[owner];
    return h("button", {
      type: "button",
      value: cell,
      class: isOpen && "open",
      tabindex: cell === (tabStop < cells.length ? tabStop : 0) ? 0 : -1,
      "aria-label": `Cell ${cell}, ${moves ? `move ${move}, ` : ""}${state}`,
      "aria-disabled": String(!isOpen),
      // The second click of a double click on Play can land here.
      onclick: (/** @type {MouseEvent} */ event) => isOpen && event.detail <= 1 && onMove(move),
      onfocus: makeTabStop,
      onkeydown: (/** @type {any} */ event) => moveFocus(event, columns),
    });
  });
  const inset = `${(-100 * y) / height}% ${(-100 * x) / width}%`;
  const style = `inset: ${inset}; grid-template-columns: repeat(${columns}, 1fr)`;
  return h("div", { class: "cells", role: "group", "aria-label": "The board", style }, buttons);
}

/** @param {{ target: HTMLElement }} event */
function makeTabStop({ target }) {
  for (const button of target.parentElement?.querySelectorAll("button") ?? []) {
    button.tabIndex = button === target ? 0 : -1;
  }
}

/**
 * @param {KeyboardEvent & { target: HTMLButtonElement }} event
 * @param {number} columns
 */
function moveFocus(event, columns) {
  if (event.repeat && event.key === "Enter") event.preventDefault();
  if (!STEPS[event.key] || event.altKey || event.metaKey) return;
  event.preventDefault();
  const [down, right] = STEPS[event.key];
  const cell = Number(event.target.value);
  const column = (cell % columns) + right;
  if (column < 0 || column >= columns) return;
  const buttons = event.target.parentElement?.querySelectorAll("button");
  buttons?.[cell + down * columns + right]?.focus({ preventScroll: true });
}
