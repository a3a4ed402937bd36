// @ts-nocheck
// Buttons that lie over a board's picture, one for each cell. They are one stop for the Tab key,
// and the arrow keys move among them.

import { h, patch } from "../dom.js";

const STEPS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

export class Cells {
  element = h("div", { class: "cells", role: "group", "aria-label": "The board" });
  #columns = 0;
  #current = null;

  constructor(onChoice) {
    this.onChoice = onChoice;
    this.element.addEventListener("keydown", (event) => this.#step(event));
    this.element.addEventListener("focusin", ({ target }) => this.#point(Number(target.value)));
  }

  // The picture's cells start at 0, 0, and its `viewBox` has the same margin on opposite sides.
  // Where a move is no cell, `moves` has each cell's, and all that share an open one play it.
  draw({ side, columns = side, cells, moves }, viewBox, names, open) {
    const [x, y, width, height] = viewBox;
    this.#columns = columns;
    this.element.style.inset = `${(-100 * y) / height}% ${(-100 * x) / width}%`;
    this.element.style.gridTemplateColumns = `repeat(${columns}, 1fr)`;
    const buttons = cells.map((owner, cell) => {
      const move = moves?.[cell] ?? cell;
      const isOpen = owner === null && open.includes(String(move));
      const state = isOpen ? "playable" : owner === null ? "empty" : names[owner];
      return h("button", {
        type: "button",
        value: cell,
        class: isOpen && "open",
        "aria-label": `Cell ${cell}, ${moves ? `move ${move}, ` : ""}${state}`,
        "aria-disabled": String(!isOpen),
        onclick: () => isOpen && this.onChoice(move),
      });
    });
    patch(this.element, buttons);
    this.#point(this.#current ?? 0);
  }

  focusFirstOpen() {
    this.focus(this.element.querySelector(".open")?.value);
  }

  focus(cell) {
    this.element.children[cell]?.focus({ preventScroll: true });
  }

  #point(cell) {
    this.#current = cell;
    for (const button of this.element.children) {
      button.tabIndex = Number(button.value) === cell ? 0 : -1;
    }
  }

  #step(event) {
    if (!STEPS[event.key] || event.altKey || event.metaKey) return;
    event.preventDefault();
    const [down, right] = STEPS[event.key];
    const column = (this.#current % this.#columns) + right;
    if (column >= 0 && column < this.#columns)
      this.focus(this.#current + down * this.#columns + right);
  }
}
