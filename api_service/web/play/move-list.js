// @ts-nocheck
// A button for each legal move, for a game whose moves are text. It stands in for `Cells`.

import { h, patch } from "../dom.js";

export class MoveList {
  element = h("div", { class: "move-list", role: "group", "aria-label": "Your moves" });

  constructor(onChoice) {
    this.onChoice = onChoice;
  }

  draw(_view, _viewBox, _names, open) {
    const button = (move) =>
      h("button", { type: "button", key: move, onclick: () => this.onChoice(move) }, move);
    patch(this.element, open.map(button));
  }

  focusFirstOpen() {
    this.element.firstChild?.focus({ preventScroll: true });
  }
}
