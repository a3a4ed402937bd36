// A gallery is a grid of small live boards. Each board keeps its place, and stays for a moment
// after its match has ended.

import { h, patch } from "../dom.js";
import { follow } from "../live.js";
import { Board, animated, boardModule } from "./board.js";

/** @typedef {{ element: HTMLElement, endedAt: number | null }} Tile */

const REPLACE_AFTER_MS = 2000; // After this time, a running match may take a finished one's place.
const REMOVE_AFTER_MS = 20000; // After this time, a finished match goes in any case.

export class Gallery {
  /** This element updates itself, so a page draws it with `embed`. */
  element = h("div", { class: "gallery" });
  /** @type {Map<number, Tile>} By match id. */
  #tiles = new Map();

  /**
   * @param {Map<string, any>} games
   * @param {number} room The largest number of boards.
   */
  constructor(games, room) {
    this.games = games;
    this.room = room;
  }

  /** The number of boards, including those whose match has just ended. */
  get size() {
    return this.#tiles.size;
  }

  /**
   * Show as many of the running matches as there is room for, the first ones first.
   * @param {{ id: number, game: string }[]} matches
   */
  async offer(matches) {
    const ids = [...new Set(matches.map(({ game }) => game))];
    const modules = await Promise.all(ids.map(boardModule));
    const running = new Set(matches.map(({ id }) => id));
    const leaving = [...this.#tiles].filter(([id, tile]) => tile.endedAt || !running.has(id));
    leaving.sort(([, a], [, b]) => (a.endedAt ?? Infinity) - (b.endedAt ?? Infinity));
    for (const match of matches.filter(({ id }) => !this.#tiles.has(id))) {
      const next = leaving.shift();
      if (next ? !hasBeenOver(next[1], REPLACE_AFTER_MS) : this.size >= this.room) continue;
      if (next) this.#tiles.delete(next[0]);
      this.#add(match, modules[ids.indexOf(match.game)], next?.[1].element);
    }
    for (const [id, tile] of leaving.filter(([, tile]) => hasBeenOver(tile, REMOVE_AFTER_MS))) {
      tile.element.remove();
      this.#tiles.delete(id);
    }
  }

  /**
   * @param {{ id: number, game: string }} match
   * @param {any} module
   * @param {HTMLElement} [replaced] The tile that stays until the first position has come.
   */
  #add({ id, game }, module, replaced) {
    const board = new Board(module);
    const title = this.games.get(game)?.title ?? game;
    /** @type {Tile} */
    const tile = { element: h("article", { class: "tile" }), endedAt: null };
    const link = { href: `/matches/${id}`, "aria-label": `Open this ${title} match` };
    const show = animated(module, (position) =>
      patch(
        tile.element,
        h("a", link, board.picture(position)),
        h("h3", {}, title),
        board.seats(position, { compact: true }),
        h("p", { class: "status" }, board.statusText(position)),
      ),
    );
    this.#tiles.set(id, tile);
    follow(id, (update) => {
      if (!update.match) {
        replaced?.remove();
        this.#tiles.delete(id);
        return;
      }
      show(update);
      if (replaced?.parentNode) replaced.replaceWith(tile.element);
      else if (!tile.element.parentNode) this.element.append(tile.element);
      if (update.match.status === "live") return;
      tile.element.classList.add("over");
      tile.endedAt = performance.now();
    });
  }
}

/**
 * @param {Tile} tile
 * @param {number} ms
 */
const hasBeenOver = ({ endedAt }, ms) => endedAt !== null && performance.now() > endedAt + ms;
