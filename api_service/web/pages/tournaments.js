// This page lists the tournaments. Those that have not ended come first.

import { listView, loadPagedList } from "../_base/lists.js";
import { startPage } from "../_base/page.js";
import { games as knownGames } from "../api.js";
import { h } from "../dom.js";
import { badge, card, heading, table, time } from "../parts/layout.js";
import { FORMATS, isOpen, nameOf, news, progress } from "../parts/tournament-words.js";

/** @typedef {{ games: Map<string, any>, tournaments: import("../_base/lists.js").List }} State */

/** @param {HTMLElement} main */
export function show(main) {
  startPage(main, { load, render, refreshMs: 4000 });
}

/** @returns {Promise<State>} */
async function load() {
  const [games, tournaments] = await Promise.all([
    knownGames(),
    loadPagedList("/api/tournaments", {}, "tournaments"),
  ]);
  return { games, tournaments };
}

/** @param {State} state */
function render({ games, tournaments }) {
  /** @type {import("../parts/layout.js").Column[]} */
  const columns = [
    ["Tournament", (one) => h("a", { href: `/tournaments/${one.id}` }, nameOf(one, games))],
    ["Game", (one) => `${games.get(one.game).title}, ${FORMATS[one.format].toLowerCase()}`, "wide"],
    ["Players", (one) => one.players.length, "wide"],
    ["State", (one) => (isOpen(one) ? [badge(one.status), " ", progress(one)] : news(one))],
    ["Started", (one) => time(one.started_at), "number wide"],
  ];
  return [
    heading("Tournaments", h("a", { class: "button", href: "/admin" }, "Start one")),
    card(
      null,
      listView(tournaments, {
        noun: "tournaments",
        ifEmpty: "There has been no tournament yet.",
        draw: (rows) => table(columns, rows, (one) => one.id),
      }),
    ),
  ];
}
