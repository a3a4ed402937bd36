// This card lists a team's matches, each with a link to its lines.

import { listView } from "../_base/lists.js";
import { address } from "../api.js";
import { h } from "../dom.js";
import { badge, card, time } from "../parts/layout.js";
import { listed, namesIn, result } from "../words.js";

/** @typedef {import("../pages/team.js").State} State */

/** @param {State} state */
export const matchesCard = (state) =>
  card(
    "Matches",
    listView(state.matches, {
      noun: "matches",
      ifEmpty: "Your team has not played yet.",
      draw: (rows) =>
        h(
          "ol",
          { class: "team-matches" },
          rows.map((row) => entry(row, state)),
        ),
    }),
  );

/**
 * @param {any} match
 * @param {State} state
 */
function entry(match, { games, team, match: chosen }) {
  const { id, game, status, started_at } = match;
  const others = namesIn(match).filter((name) => name !== team.name);
  const isLive = status === "live";
  return h(
    "li",
    { key: id, "aria-current": String(id) === chosen && "true" },
    h("strong", {}, games.get(game)?.title ?? game),
    others.length > 0 && [" against ", h("bdi", {}, listed(others))],
    h("div", {}, isLive ? badge("live") : result(match)),
    h(
      "small",
      {},
      time(started_at),
      " · ",
      h("a", { href: address("/team", { match: id }) }, "Lines"),
      " · ",
      h("a", { href: `/matches/${id}` }, isLive ? "Watch" : "Replay"),
    ),
  );
}
