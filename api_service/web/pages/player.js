import { address, games as knownGames, get } from "../api.js";
import { h } from "../dom.js";
import {
  PAGE_SIZE,
  card,
  empty,
  heading,
  offset,
  pager,
  playerLink,
  query,
} from "../parts/layout.js";
import { matchTable } from "../parts/match-table.js";
import { ratingChart } from "../parts/rating-chart.js";
import { number } from "../words.js";

export async function show(main) {
  const name = query.name ?? "";
  const [games, player, { total, matches }] = await Promise.all([
    knownGames(),
    name && get(`/api/players/${encodeURIComponent(name)}`).catch(unlessMissing),
    get("/api/matches", { player: name, offset, limit: PAGE_SIZE }),
  ]);
  const refusals = address("/refusals", { player: name });
  const records = player?.games?.map((record) => recordCard(record, games.get(record.game)));
  main.append(
    heading(player?.player ?? name, h("a", { class: "button", href: refusals }, "Refused lines")),
    h(
      "div",
      { class: "columns player" },
      h("div", { class: "stack" }, records ?? (await similarNames(name))),
      card("Matches", total ? matchTable(matches, games) : empty("None yet."), pager(total)),
    ),
  );
}

function unlessMissing(error) {
  if (error.status !== 404) throw error;
}

function recordCard(record, game) {
  const figures = [
    ["Rating", record.rating.toFixed(1)],
    ["Won", number(record.wins)],
    ["Drawn", number(record.draws)],
    ["Lost", number(record.losses)],
    ["Best score", record.best_score ?? "–"],
  ];
  return card(
    h("a", { href: address("/highscores", { game: game.id }) }, game.title),
    h(
      "dl",
      { class: "record" },
      figures.map(([label, value]) => h("div", {}, h("dt", {}, label), h("dd", {}, value))),
    ),
    ratingChart(record),
  );
}

async function similarNames(name) {
  const { players } = await get("/api/players", { search: name });
  return card(
    null,
    empty("No match has counted for this name yet."),
    players.length > 0 && [
      h("h3", {}, "Similar names"),
      h(
        "ul",
        { class: "chips" },
        players.map((other) => h("li", {}, playerLink(other))),
      ),
    ],
  );
}
