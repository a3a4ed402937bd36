// This module draws a position with the game's own module from boards/.
// docs/web.md says what such a module exports.

import { get } from "../api.js";
import * as plainBoard from "../boards/plain.js";
import { embed, h, svg } from "../dom.js";
import { namesIn, ordinal, result } from "../words.js";
import { playerLink } from "./layout.js";

/**
 * @typedef {object} Position
 * @property {any} view The rules' view, or null if the server has none.
 * @property {string[]} names The players, by seat.
 * @property {any} [ending] The match, if it is over and this is its last position.
 * @property {number | null} [season] The season that the links to the players show.
 */

const INTERLUDE_MS = 320;
let failedImports = 0;

/**
 * Return a game's module, or one that shows the view as text if the game's own is broken.
 * Throw a `UserError` during an outage.
 * @param {string} game
 * @returns {Promise<any>}
 */
export async function boardModule(game) {
  // A browser never repeats a failed import, so another try needs another address.
  const suffix = failedImports ? `?try=${failedImports}` : "";
  try {
    return await import(`../boards/of-${game}.js${suffix}`);
  } catch {
    await get("/api/games").catch((error) => {
      failedImports += 1;
      throw error;
    });
    return plainBoard;
  }
}

/** Draws the positions of one match. It keeps only the scenery, which is slow to build. */
export class Board {
  /** @type {SVGElement | undefined} */
  #scenery;

  /** @param {any} module What `boardModule` returns. */
  constructor(module) {
    this.module = module;
  }

  /** @param {Position} position */
  picture(position) {
    const { view, names } = position;
    if (!view) return h("div", { class: "picture" });
    this.#scenery ??= svg("g", {}, this.module.scenery(view));
    const attributes = {
      viewBox: this.module.viewBox(view).join(" "),
      role: "img",
      "aria-label": names.some(Boolean) ? `The board. ${this.statusText(position)}` : "The board",
    };
    const pieces = svg("g", {}, this.module.pieces(view, names));
    return h("div", { class: "picture" }, svg("svg", attributes, embed(this.#scenery), pieces));
  }

  /**
   * Return the result, or else a line such as whose turn it is.
   * @param {Position} position
   * @returns {string}
   */
  statusText({ view, names, ending }) {
    return ending ? result(ending) : this.module.status(view, names);
  }

  /**
   * Return the list of players, under a label that says what their scores count.
   * @param {Position} position
   */
  seats(position, { compact = false } = {}) {
    const { view, names } = position;
    /** @type {any[]} */
    const seats = view ? this.module.seats(view, names) : names.map(() => ({}));
    return [
      seats.some(({ score }) => score != null) &&
        h("p", { class: "score-label", key: "label" }, this.module.scoreLabel ?? "Score"),
      h(
        "ul",
        { class: "seats" },
        seats.map((seat, index) => seatRow(seat, index, position, compact)),
      ),
    ];
  }
}

/**
 * @param {any} seat What the game's module says about the seat.
 * @param {number} index
 * @param {Position} position
 * @param {boolean} compact
 */
function seatRow(seat, index, { names, ending, season }, compact) {
  const { colour, mark, isActive, isOut, score, details } = seat;
  const final = ending?.players[index];
  const kinds = [isActive && !final && "active", isOut && "out", final?.verdict];
  const place = final?.verdict && names.length > 2 ? final.rank : seat.place;
  return h(
    "li",
    { class: kinds.filter(Boolean).join(" ") },
    h("span", { class: "swatch", style: colour && `background: ${colour}` }, mark),
    h(
      "span",
      { class: "who" },
      playerLink(names[index], { season }),
      place && h("span", { class: "place" }, ordinal(place)),
    ),
    h("span", { class: "score" }, score),
    !compact && details && h("div", { class: "details" }, details),
  );
}

/**
 * Return a function that takes the updates of a running match, and calls `show` with positions.
 * It first plays what happened between two updates, and skips the updates that come meanwhile.
 * @param {any} module
 * @param {(position: Position, match: any) => void} show
 */
export function animated(module, show) {
  /** @type {import("../live.js").Update} */
  let latest;
  /** @type {unknown} */
  let shownView;
  let isPlaying = false;
  return async (/** @type {import("../live.js").Update} */ update) => {
    latest = update;
    if (isPlaying) return;
    isPlaying = true;
    const between = shownView && update.view && module.interludes?.(shownView, update.view);
    for (const view of between || []) {
      show({ view, names: namesIn(update.match) }, update.match);
      await new Promise((resume) => setTimeout(resume, INTERLUDE_MS));
    }
    isPlaying = false;
    const { match, view } = latest;
    shownView = view ?? shownView;
    const ending = match.status === "live" ? null : match;
    show({ view: shownView, names: namesIn(match), ending }, match);
  };
}
