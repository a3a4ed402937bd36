// @ts-nocheck
// Shows positions through a game's module in boards/. docs/web.md says what such a module exports.

import { h, patch, svg } from "../dom.js";
import { namesIn, result } from "../words.js";
import { playerLink } from "./layout.js";

const INTERLUDE_MS = 320;

export const boardModule = (game) =>
  import(`../boards/of-${game}.js`).catch(() => import("../boards/plain.js"));

export class Board {
  picture = h("div", { class: "picture" });
  seats = h("ul", { class: "seats" });
  status = h("p", { class: "status" });
  settled; // resolves once the latest news is drawn
  #pieces;
  #view;
  #latest;
  #isPlaying = false;

  constructor(module, { compact = false } = {}) {
    this.module = module;
    this.compact = compact;
  }

  // `ending` is the match, once this is its last position.
  draw(view, names, ending) {
    const { module } = this;
    this.status.textContent = ending ? result(ending) : module.status(view, names);
    if (!view) return;
    if (!this.#pieces) {
      this.#pieces = svg("g");
      const attributes = { viewBox: module.viewBox(view).join(" "), role: "img" };
      this.picture.replaceChildren(svg("svg", attributes, module.scenery(view), this.#pieces));
    }
    this.#view = view;
    this.picture.firstChild.setAttribute("aria-label", `The board. ${this.status.textContent}`);
    patch(this.#pieces, module.pieces(view, names));
    patch(
      this.seats,
      module
        .seats(view, names)
        .map((seat, index) => this.#seat(seat, names[index], ending?.players[index])),
    );
  }

  // For a running match: plays out what happened since the last position, and skips to the latest.
  advance(news) {
    this.#latest = news;
    if (!this.#isPlaying) this.settled = this.#play(news);
  }

  async #play(news) {
    this.#isPlaying = true;
    const between = this.#view && news.view && this.module.interludes?.(this.#view, news.view);
    for (const view of between || []) {
      this.draw(view, namesIn(news.match));
      await new Promise((resume) => setTimeout(resume, INTERLUDE_MS));
    }
    this.#isPlaying = false;
    const { match, view } = this.#latest;
    this.draw(view, namesIn(match), match.status === "live" ? null : match);
  }

  #seat({ colour, mark, isActive, isOut, score, details }, name, placing) {
    const kinds = [isActive && !placing && "active", isOut && "out", placing?.verdict];
    return h(
      "li",
      { class: kinds.filter(Boolean).join(" ") },
      h("span", { class: "swatch", style: `background: ${colour}` }, mark),
      playerLink(name),
      h("span", { class: "score" }, score),
      !this.compact && details && h("div", { class: "details" }, details),
    );
  }
}
