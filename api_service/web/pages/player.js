// This page shows one player's results in one season. For a name without any, it is a search.

import { listView, loadGrowingList, loadPagedList } from "../_base/lists.js";
import { startPage } from "../_base/page.js";
import { address, get, games as knownGames } from "../api.js";
import { h } from "../dom.js";
import { card, empty, heading, here, hidden, playerLink, query, table } from "../parts/layout.js";
import { matchTable } from "../parts/match-table.js";
import { ratingChart } from "../parts/rating-chart.js";
import { linkedSeason, loadSeasons, seasonName, seasonPicker } from "../parts/seasons.js";
import { number } from "../words.js";

/**
 * @typedef {import("../_base/lists.js").List} List
 * @typedef {{ record: any, ratings: List, opponents: List }} GameResults
 * @typedef {object} State
 * @property {Map<string, any>} games
 * @property {import("../parts/seasons.js").Season[]} seasons
 * @property {{ player: string, season: number, seasons: number[] }} player
 * @property {GameResults[]} results The player's results in each game of the season.
 * @property {List} matches The player's matches that ended in the season.
 * @property {List | null} running The player's running matches, if the season is the current one.
 * @property {List | null} names The names that contain this one, if it has no results.
 */

const FIRST_OPPONENTS = 10;
const FIRST_RATINGS = 200;
const name = query.name ?? "";

/** @param {HTMLElement} main */
export function show(main) {
  startPage(main, { load, render, refreshMs: 10_000 });
}

/** @returns {Promise<State>} */
async function load() {
  // The server says which season the address means, and every list then asks for that one.
  const player = await get("/api/player", { name, season: query.season || null });
  const { season, games: records } = player;
  const [games, seasons] = await Promise.all([knownGames(), loadSeasons()]);
  const [results, matches, running, names] = await Promise.all([
    Promise.all(records.map((/** @type {any} */ record) => loadResults(record, season))),
    loadPagedList("/api/matches", { player: name, season }, "matches"),
    season === seasons[0].id
      ? loadGrowingList("/api/matches", { player: name, status: "live" }, "matches")
      : null,
    records.length
      ? null
      : loadGrowingList("/api/players", { search: name, all_seasons: true }, "entries"),
  ]);
  return { games, seasons, player, results, matches, running, names };
}

/**
 * @param {any} record
 * @param {number} season
 * @returns {Promise<GameResults>}
 */
async function loadResults(record, season) {
  const whose = { game: record.game, player: name, season };
  const [ratings, opponents] = await Promise.all([
    loadGrowingList("/api/ratings", whose, "ratings", FIRST_RATINGS),
    loadGrowingList("/api/head-to-head", whose, "opponents", FIRST_OPPONENTS),
  ]);
  return { record, ratings, opponents };
}

/** @param {State} state */
function render(state) {
  const { games, seasons, player, results, running, names } = state;
  if (!name) return [heading("Players"), names && card(null, nameList(names, seasons))];
  const inSeason = seasons.length > 1 ? ` in ${seasonName(seasons, player.season)}` : "";
  return [
    heading(
      player.player,
      h(
        "form",
        { class: "filters" },
        hidden({ name }),
        seasonPicker(seasons, player.season),
        h("a", { class: "button", href: address("/refusals", { player: name }) }, "Refused lines"),
      ),
    ),
    otherSeasons(state),
    h(
      "div",
      { class: "columns player whole-names" },
      h(
        "div",
        { class: "stack" },
        results.map((one) => recordCard(one, games, player.season)),
        names &&
          card(
            null,
            empty(`No match has counted for this name${inSeason || " yet"}.`),
            names.total > 0 && [
              h("h3", {}, `Names that contain “${name}”`),
              nameList(names, seasons),
            ],
          ),
      ),
      h(
        "div",
        { class: "stack" },
        running?.total ? card("Being played", matchList(running, games)) : null,
        card(`Matches${inSeason}`, matchList(state.matches, games), uncountedNote(state)),
      ),
    ),
  ];
}

/**
 * Return links to the player's results in other seasons, or nothing if there are none.
 * @param {State} state
 */
function otherSeasons({ player, seasons }) {
  const links = player.seasons
    .filter((season) => season !== player.season)
    .map((season) => h("a", { href: here({ season }) }, seasonName(seasons, season)));
  if (!links.length) return null;
  return h(
    "p",
    { class: "lead", key: "seasons" },
    `This page shows only ${seasonName(seasons, player.season)}. This name has results in `,
    links.map((link, index) => [index > 0 && ", ", link]),
    player.seasons.includes(player.season) ? " too. " : ". ",
    h("a", { href: address("/matches", { player: name }) }, "Matches of all seasons"),
  );
}

/**
 * @param {List} list
 * @param {State["games"]} games
 */
const matchList = (list, games) =>
  listView(list, {
    noun: "matches",
    ifEmpty: "There are none.",
    draw: (rows) => matchTable(rows, games),
  });

/**
 * Return a note if the list has more matches than the records count.
 * @param {State} state
 */
function uncountedNote({ results, matches }) {
  const counted = results.reduce((sum, { record }) => sum + record.played, 0);
  const note = "This list also has matches that do not count, such as aborted or voided ones.";
  return matches.total > counted && h("p", { class: "muted" }, note);
}

/**
 * @param {GameResults} results
 * @param {State["games"]} games
 * @param {number} shownSeason
 */
function recordCard({ record, ratings, opponents }, games, shownSeason) {
  const season = linkedSeason(shownSeason);
  const figures = [
    ["Rating", record.rating.toFixed(1) + (record.provisional ? "?" : "")],
    ["Played", number(record.played)],
    ["Won", number(record.wins)],
    ["Drawn", number(record.draws)],
    ["Lost", number(record.losses)],
    ["Best score", record.best_score ?? "–"],
  ];
  /** @type {import("../parts/layout.js").Column[]} */
  const columns = [
    ["Opponent", ({ opponent }) => playerLink(opponent, { season })],
    ["Ahead", ({ wins }) => number(wins), "number"],
    ["Level", ({ draws }) => number(draws), "number"],
    ["Behind", ({ losses }) => number(losses), "number"],
  ];
  const href = address("/highscores", { game: record.game, season, around: name });
  return card(
    h("a", { href }, games.get(record.game)?.title ?? record.game),
    h(
      "dl",
      { class: "record" },
      figures.map(([label, value]) => h("div", {}, h("dt", {}, label), h("dd", {}, value))),
    ),
    ratingChart(ratings),
    h("h3", {}, "Head to head"),
    listView(opponents, {
      noun: "opponents",
      ifEmpty: "No match against another name has counted.",
      draw: (rows) => table(columns, rows, (row) => row.opponent),
    }),
  );
}

/**
 * Return the names that a search of all seasons found. Each leads to its latest season.
 * @param {List} names
 * @param {State["seasons"]} seasons
 */
function nameList(names, seasons) {
  /** @param {{ player: string, seasons: number[] }} entry */
  function item({ player: found, seasons: ids }) {
    const asked = Number(query.season);
    const link = playerLink(found, { season: ids.includes(asked) ? asked : ids[0] });
    const where = ids.map((id) => seasonName(seasons, id)).join(", ");
    return h("li", { key: found }, link, seasons.length > 1 && h("small", {}, where));
  }
  return listView(names, {
    noun: "names",
    ifEmpty: "No match has counted yet.",
    draw: (rows) => h("ul", { class: "chips whole-names" }, rows.map(item)),
  });
}
