// This page lists the matches, newest first.

import { listView, loadPagedList } from "../_base/lists.js";
import { startPage } from "../_base/page.js";
import { games as knownGames } from "../api.js";
import { h } from "../dom.js";
import { card, field, heading, query, select } from "../parts/layout.js";
import { matchTable } from "../parts/match-table.js";

/** @typedef {{ games: Map<string, any>, matches: import("../_base/lists.js").List }} State */

const STATUSES = [
  ["", "Any"],
  ["live", "Live"],
  ["finished", "Finished"],
  ["aborted", "Aborted"],
];
const VOIDED = [
  ["", "Any"],
  ["true", "Yes"],
  ["false", "No"],
];

/** @param {HTMLElement} main */
export function show(main) {
  startPage(main, { load, render, refreshMs: 4000 });
}

/** @returns {Promise<State>} */
async function load() {
  const names = ["game", "status", "player", "voided"];
  const filters = Object.fromEntries(names.map((name) => [name, query[name] || null]));
  const [games, matches] = await Promise.all([
    knownGames(),
    loadPagedList("/api/matches", filters, "matches"),
  ]);
  return { games, matches };
}

/** @param {State} state */
function render({ games, matches }) {
  const titles = [...games.values()].map(({ id, title }) => [id, title]);
  return [
    heading(
      "Matches",
      h(
        "form",
        { class: "filters" },
        field("Game", select("game", [["", "Any"], ...titles], query.game)),
        field("Status", select("status", STATUSES, query.status)),
        field("Player", h("input", { name: "player", value: query.player })),
        field("Voided", select("voided", VOIDED, query.voided)),
        h("button", {}, "Filter"),
      ),
    ),
    card(
      null,
      listView(matches, {
        noun: "matches",
        ifEmpty: "There are no such matches.",
        draw: (rows) => matchTable(rows, games),
      }),
    ),
  ];
}
