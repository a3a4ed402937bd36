// This page ranks the players of one game in one season.

import { userErrorOrThrow } from "../_base/errors.js";
import { listView, loadPagedList } from "../_base/lists.js";
import { startPage } from "../_base/page.js";
import { address, get, games as knownGames } from "../api.js";
import { h } from "../dom.js";
import {
  badge,
  card,
  field,
  heading,
  here,
  hidden,
  playerLink,
  query,
  table,
  tabs,
} from "../parts/layout.js";
import { linkedSeason, loadSeasons, seasonName, seasonPicker } from "../parts/seasons.js";
import { number } from "../words.js";

/**
 * @typedef {object} State
 * @property {Map<string, any>} games
 * @property {import("../parts/seasons.js").Season[]} seasons
 * @property {import("../_base/lists.js").List} scores
 * @property {string | null} marked The player of "Around player", as the list spells the name.
 * @property {string | null} whyNotMarked The server's sentence if that player is not in the list.
 */

const PATH = "/api/highscores";
const FILTERS = { min_played: query.min_played || null, bots: query.bots || null };
let hasScrolled = false;

/** @param {HTMLElement} main */
export function show(main) {
  startPage(main, { load, render, refreshMs: 5000 });
}

/** @returns {Promise<State>} */
async function load() {
  const [games, seasons] = await Promise.all([knownGames(), loadSeasons()]);
  const game = query.game || [...games.keys()][0];
  const wanted = { game, season: query.season || null, sort: query.sort || null, ...FILTERS };
  const { marked, whyNotMarked } = await findMarkedPlayer(wanted);
  const start = marked === null ? {} : { around: query.around, offset: null, cursor: null };
  const scores = await loadPagedList(PATH, { ...wanted, ...start }, "entries", { isRanking: true });
  return { games, seasons, scores, marked, whyNotMarked };
}

/** @param {import("../api.js").Query} wanted */
async function findMarkedPlayer(wanted) {
  if (!query.around) return { marked: null, whyNotMarked: null };
  try {
    const { entries } = await get(PATH, { ...wanted, around: query.around, limit: 1 });
    return { marked: entries[0].player, whyNotMarked: null };
  } catch (thrown) {
    const error = userErrorOrThrow(thrown);
    if (error.status !== 404) throw error;
    return { marked: null, whyNotMarked: error.message };
  }
}

/** @param {State} state */
function render(state) {
  const { games, seasons, scores, marked, whyNotMarked } = state;
  const { game, recounting } = scores.answer;
  const season = linkedSeason(scores.answer.season);
  const sort = query.sort || games.get(game)?.ranked_by;
  const titles = [...games.values()].map(({ id, title }) => [id, title]);
  const search = address("/player", { name: query.around, season });
  if (marked !== null) queueMicrotask(scrollToMarkOnce);
  return [
    heading("Highscores", searchForm(season)),
    tabs("Game", titles, game, (id) => address("/highscores", { game: id, season, ...FILTERS })),
    filterForm(state, sort),
    card(
      null,
      whyNotMarked &&
        h(
          "p",
          { class: "notice", key: "missing" },
          `${whyNotMarked} `,
          h("a", { href: search }, "Search all games and seasons"),
        ),
      recounting &&
        h("p", { class: "notice", key: "recount" }, "A correction is being counted in."),
      listView(scores, {
        noun: "players",
        ifEmpty: whyEmpty(seasons, scores.answer.season),
        draw: (rows) =>
          h(
            "div",
            { class: "highscores whole-names" },
            table(columns(sort, marked, season), rows, (entry) => entry.player),
          ),
      }),
    ),
    h(
      "p",
      { class: "muted" },
      "A rating is a cautious estimate of skill: the likeliest skill, less three times the ",
      "uncertainty. It starts at 0, and rises with wins and with the number of matches played. ",
      "With a ? it is provisional, because fewer than ten matches have moved it.",
    ),
  ];
}

/** Bring the marked row into view. Later drawings leave the page where the user has scrolled. */
function scrollToMarkOnce() {
  if (!hasScrolled) document.querySelector("td mark")?.scrollIntoView({ block: "center" });
  hasScrolled = true;
}

/**
 * @param {State["seasons"]} seasons
 * @param {number} shown
 */
function whyEmpty(seasons, shown) {
  if (Number(FILTERS.min_played) || FILTERS.bots) return "Nobody fits these filters.";
  if (seasons.length === 1) return "No match has counted yet.";
  const name = seasonName(seasons, shown);
  return `No match of this game has counted in ${name}. Each season has its own highscores.`;
}

/** @param {number | null} season */
const searchForm = (season) =>
  h(
    "form",
    { class: "filters", action: "/player" },
    h("input", { name: "name", required: true, placeholder: "Name", "aria-label": "Player" }),
    hidden({ season }),
    h("button", {}, "Find player"),
  );

/**
 * @param {State} state
 * @param {string} sort
 */
function filterForm({ seasons, scores }, sort) {
  const { game, season } = scores.answer;
  const least = { type: "number", name: "min_played", min: 0, value: FILTERS.min_played };
  const people = {
    type: "checkbox",
    name: "bots",
    value: "false",
    checked: FILTERS.bots === "false",
  };
  const csv = address(`${PATH}.csv`, { game, season, sort, ...FILTERS });
  return h(
    "form",
    { class: "filters above" },
    hidden({ game, sort: query.sort }),
    seasonPicker(seasons, season),
    field("Played at least", h("input", least)),
    field("Around player", h("input", { name: "around", value: query.around })),
    h("label", { class: "check" }, h("input", people), "Without the server's bots"),
    h("button", {}, "Show"),
    h("a", { class: "button", href: csv }, "CSV"),
  );
}

/**
 * @param {string} sort
 * @param {string | null} marked
 * @param {number | null} season
 * @returns {import("../parts/layout.js").Column[]}
 */
function columns(sort, marked, season) {
  /** @type {(label: string, key: string) => HTMLElement} */
  const sorter = (label, key) =>
    h("a", { href: here({ sort: key }), "aria-current": key === sort && "true" }, label);
  /** @param {{ player: string, bot: boolean }} entry */
  const who = ({ player, bot }) => [
    h(player === marked ? "mark" : "span", {}, playerLink(player, { season })),
    bot && [" ", badge("bot")],
  ];
  /** @param {{ rating: number, provisional: boolean }} entry */
  const rating = ({ rating, provisional }) => [
    h("b", {}, rating.toFixed(1)),
    h("abbr", { class: "provisional", title: provisional && "Provisional" }, provisional && "?"),
  ];
  return [
    ["#", ({ rank }) => h("span", { class: `rank rank-${rank}` }, rank), "brief"],
    ["Player", who, "who"],
    [sorter("Rating", "rating"), rating, "number"],
    ["Uncertainty", ({ uncertainty }) => `± ${uncertainty.toFixed(1)}`, "number"],
    [sorter("Played", "played"), ({ played }) => number(played), "number played"],
    [sorter("Won", "wins"), ({ wins }) => number(wins), "number"],
    ["Drawn", ({ draws }) => number(draws), "number"],
    ["Lost", ({ losses }) => number(losses), "number"],
    [sorter("Best score", "best_score"), (entry) => entry.best_score ?? "–", "number"],
  ];
}
