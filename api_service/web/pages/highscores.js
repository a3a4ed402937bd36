import { address, games as knownGames, get, keepFresh } from "../api.js";
import { h, patch } from "../dom.js";
import {
  PAGE_SIZE,
  card,
  empty,
  heading,
  here,
  offset,
  pager,
  playerLink,
  query,
  table,
  tabs,
} from "../parts/layout.js";
import { number } from "../words.js";

export async function show(main) {
  const games = await knownGames();
  const game = query.game || [...games.keys()][0];
  const sort = query.sort || games.get(game)?.ranked_by;
  const sorter = (label, key) =>
    h("a", { href: here({ sort: key }), "aria-current": key === sort && "true" }, label);
  const ifSorted = (key) => (key === sort ? "number" : "number wide");
  const columns = [
    ["#", ({ rank }) => h("span", { class: `rank rank-${rank}` }, rank), "brief"],
    ["Player", ({ player }) => playerLink(player)],
    [sorter("Rating", "rating"), ({ rating }) => h("b", {}, rating.toFixed(1)), "number"],
    [sorter("Played", "played"), ({ played }) => number(played), ifSorted("played")],
    [sorter("Won", "wins"), ({ wins }) => number(wins), "number"],
    ["Drawn", ({ draws }) => number(draws), "number wide"],
    ["Lost", ({ losses }) => number(losses), "number wide"],
    [
      sorter("Best score", "best_score"),
      (entry) => entry.best_score ?? "–",
      ifSorted("best_score"),
    ],
  ];
  const scores = card();
  const titles = [...games.values()].map(({ id, title }) => [id, title]);
  main.append(
    heading(
      "Highscores",
      h(
        "form",
        { class: "filters", action: "/player" },
        h("input", { name: "name", required: true, placeholder: "Name", "aria-label": "Player" }),
        h("button", {}, "Find player"),
      ),
    ),
    tabs("Game", titles, game, (id) => address("/highscores", { game: id })),
    scores,
    h(
      "p",
      { class: "muted" },
      "A rating is a cautious estimate of skill. It starts at 0, and ",
      "rises with wins and with the number of matches played.",
    ),
  );

  await keepFresh(async () => {
    const { total, entries } = await get("/api/highscores", {
      game,
      sort,
      offset,
      limit: PAGE_SIZE,
    });
    patch(
      scores,
      total ? table(columns, entries, (entry) => entry.player) : empty("No match has counted yet."),
      pager(total),
    );
  }, 5000);
}
