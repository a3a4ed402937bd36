// This module draws a list of matches.

import { h } from "../dom.js";
import { result } from "../words.js";
import { badge, playerLink, table, time } from "./layout.js";
import { seasonName } from "./seasons.js";

/**
 * Return a table of matches. Each name leads to that player's record in the match's season.
 * @param {any[]} matches
 * @param {Map<string, any>} games
 * @param {import("./seasons.js").Season[]} [seasons] If there are several, each row names its own.
 */
export function matchTable(matches, games, seasons = []) {
  /** @param {any} match */
  const link = ({ id, game }) => h("a", { href: `/matches/${id}` }, games.get(game)?.title ?? game);
  /** @type {import("./layout.js").Column[]} */
  const columns = [
    ["Match", link, "brief"],
    ["Players", players, "players"],
    ["Result", (match) => (match.status === "live" ? badge("live") : result(match)), "verdict"],
    ["Started", (match) => time(match.started_at), "started number"],
  ];
  if (seasons.length > 1) {
    columns.push(["Season", ({ season }) => season && seasonName(seasons, season), "season"]);
  }
  return h(
    "div",
    { class: "match-list whole-names" },
    table(columns, matches, (match) => match.id),
  );
}

/** @param {{ players: any[], season: number | null }} match */
const players = ({ players, season }) =>
  h(
    "span",
    { class: "seated" },
    players.map(({ player, verdict }) =>
      h("span", { class: verdict }, playerLink(player, { season })),
    ),
  );
