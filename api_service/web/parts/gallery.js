// @ts-nocheck
// A grid of small live boards. Each keeps its place, and stays a moment after its match has ended.

import { h } from "../dom.js";
import { follow } from "../live.js";
import { Board, boardModule } from "./board.js";

const LINGER_MS = 2000; // before another match may take its place
const LEAVE_MS = 20000; // before it goes although none has

export class Gallery {
  element = h("div", { class: "gallery" });
  #tiles = new Map(); // match id -> { element, endedAt }

  constructor(games, room) {
    this.games = games;
    this.room = room;
  }

  get size() {
    return this.#tiles.size;
  }

  // `matches` are the running ones, each with `id` and `game`.
  async offer(matches) {
    const running = new Set(matches.map(({ id }) => id));
    const leaving = [...this.#tiles].filter(([id, tile]) => tile.endedAt || !running.has(id));
    const hasBeenOver = ([, tile], ms) => tile.endedAt && performance.now() > tile.endedAt + ms;
    leaving.sort(([, a], [, b]) => (a.endedAt ?? Infinity) - (b.endedAt ?? Infinity));
    for (const match of matches.filter(({ id }) => !this.#tiles.has(id))) {
      const next = leaving.shift();
      if (next ? !hasBeenOver(next, LINGER_MS) : this.#tiles.size >= this.room) continue;
      this.#tiles.delete(next?.[0]);
      await this.#add(match, next?.[1].element);
    }
    for (const [id, tile] of leaving.filter((entry) => hasBeenOver(entry, LEAVE_MS))) {
      tile.element.remove();
      this.#tiles.delete(id);
    }
  }

  async #add({ id, game }, predecessor) {
    const board = new Board(await boardModule(game), { compact: true });
    const { title } = this.games.get(game);
    const element = h(
      "article",
      { class: "tile" },
      h("a", { href: `/matches/${id}`, "aria-label": `Open this ${title} match` }, board.picture),
      h("h3", {}, title),
      board.seats,
      board.status,
    );
    const tile = { element, endedAt: null };
    this.#tiles.set(id, tile);
    follow(id, (news) => {
      if (news.match) board.advance(news);
      if (!element.isConnected) {
        if (predecessor) predecessor.replaceWith(element);
        else this.element.append(element);
      }
      if (news.match?.status === "live") return;
      element.classList.add("over");
      tile.endedAt = performance.now();
    });
  }
}
