// @ts-nocheck
import { address, games as knownGames, get } from "../api.js";
import { h } from "../dom.js";
import {
  card,
  cursorPage,
  cursorPager,
  empty,
  heading,
  hidden,
  playerLink,
  query,
  table,
} from "../parts/layout.js";
import { matchTable } from "../parts/match-table.js";
import { ratingChart } from "../parts/rating-chart.js";
import { seasonChoice } from "../parts/seasons.js";
import { number } from "../words.js";

const OPPONENTS = 10;

export async function show(main) {
  const name = query.name ?? "";
  const { season, picker } = await seasonChoice();
  const [games, player, found] = await Promise.all([
    knownGames(),
    name && get(`/api/players/${encodeURIComponent(name)}`, { season }).catch(unlessMissing),
    get("/api/matches", { player: name, season, ...cursorPage }),
  ]);
  const refusals = address("/refusals", { player: name });
  const records = player?.games?.map((one) => recordCard(name, one, games.get(one.game), season));
  main.append(
    heading(
      player?.player ?? name,
      h(
        "form",
        { class: "filters" },
        hidden({ name }),
        picker,
        h("a", { class: "button", href: refusals }, "Refused lines"),
      ),
    ),
    h(
      "div",
      { class: "columns player" },
      h("div", { class: "stack" }, await Promise.all(records ?? [similarNames(name, season)])),
      card(
        "Matches",
        found.total ? matchTable(found.matches, games) : empty("None yet."),
        cursorPager(found),
      ),
    ),
  );
}

function unlessMissing(error) {
  if (error.status !== 404) throw error;
}

async function recordCard(name, record, game, season) {
  const met = { game: game.id, player: name, season, limit: OPPONENTS };
  const { opponents } = await get("/api/head-to-head", met);
  const figures = [
    ["Rating", record.rating.toFixed(1) + (record.provisional ? "?" : "")],
    ["Won", number(record.wins)],
    ["Drawn", number(record.draws)],
    ["Lost", number(record.losses)],
    ["Best score", record.best_score ?? "–"],
  ];
  return card(
    h("a", { href: address("/highscores", { game: game.id, season, around: name }) }, game.title),
    h(
      "dl",
      { class: "record" },
      figures.map(([label, value]) => h("div", {}, h("dt", {}, label), h("dd", {}, value))),
    ),
    ratingChart(record),
    opponents.length > 0 && [h("h3", {}, "Head to head"), meetings(opponents, season)],
  );
}

const meetings = (opponents, season) =>
  table(
    [
      ["Opponent", ({ opponent }) => playerLink(opponent, { season })],
      ["Ahead", ({ wins }) => number(wins), "number"],
      ["Level", ({ draws }) => number(draws), "number"],
      ["Behind", ({ losses }) => number(losses), "number"],
    ],
    opponents,
  );

async function similarNames(name, season) {
  const { players } = await get("/api/players", { search: name, season });
  return card(
    null,
    empty("No match has counted for this name yet."),
    players.length > 0 && [
      h("h3", {}, "Similar names"),
      h(
        "ul",
        { class: "chips" },
        players.map((other) => h("li", {}, playerLink(other, { season }))),
      ),
    ],
  );
}
