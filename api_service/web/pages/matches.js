// This page lists the matches, newest first.

import { listView, loadPagedList } from "../_base/lists.js";
import { startPage } from "../_base/page.js";
import { address, games as knownGames } from "../api.js";
import { h } from "../dom.js";
import { card, field, heading, query, select } from "../parts/layout.js";
import { matchTable } from "../parts/match-table.js";
import { loadSeasons } from "../parts/seasons.js";

/**
 * @typedef {object} State
 * @property {Map<string, any>} games
 * @property {import("../parts/seasons.js").Season[]} seasons
 * @property {import("../_base/lists.js").List} matches
 */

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
  const names = ["game", "status", "player", "voided", "season"];
  const filters = Object.fromEntries(names.map((name) => [name, query[name] || null]));
  const [games, seasons, matches] = await Promise.all([
    knownGames(),
    loadSeasons(),
    loadPagedList("/api/matches", filters, "matches"),
  ]);
  return { games, seasons, matches };
}

/** @param {State} state */
function render({ games, seasons, matches }) {
  const titles = [...games.values()].map(({ id, title }) => [id, title]);
  const names = seasons.map(({ id, name }) => [id, name]);
  const season =
    query.season?.toLowerCase() === "current" ? seasons[0].id : named(names, query.season);
  return [
    heading(
      "Matches",
      h(
        "form",
        { class: "filters" },
        field("Game", select("game", [["", "Any"], ...titles], named(titles, query.game))),
        seasons.length > 1 && field("Season", select("season", [["", "Any"], ...names], season)),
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
        draw: (rows) => matchTable(rows, games, seasons),
      }),
      query.season &&
        h("p", { class: "muted" }, "A running match has no season, so it is not listed."),
      query.player &&
        !matches.total &&
        h(
          "p",
          { class: "muted" },
          "“Player” takes a whole name. ",
          h(
            "a",
            { href: address("/player", { name: query.player }) },
            "Search for a part of a name",
          ),
        ),
    ),
  ];
}

/**
 * Return the id that the address means. As in the API, it may give an id or a name, in any case.
 * @param {any[][]} options Pairs of an id and its name.
 * @param {string} [asked]
 */
function named(options, asked = "") {
  /** @param {number} column */
  const find = (column) =>
    options.find((pair) => String(pair[column]).toLowerCase() === asked.toLowerCase());
  return (find(0) ?? find(1))?.[0];
}
