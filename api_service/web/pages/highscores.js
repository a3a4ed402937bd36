// @ts-nocheck
import { address, games as knownGames, get, keepFresh } from "../api.js";
import { h, patch } from "../dom.js";
import {
  PAGE_SIZE,
  badge,
  card,
  empty,
  field,
  heading,
  here,
  hidden,
  offset,
  pager,
  playerLink,
  query,
  table,
  tabs,
} from "../parts/layout.js";
import { seasonChoice } from "../parts/seasons.js";
import { number } from "../words.js";

export async function show(main) {
  const [games, { season, picker }] = await Promise.all([knownGames(), seasonChoice()]);
  const asked = query.game?.toLowerCase();
  const named = [...games.values()].find(({ id, title }) =>
    [id, title.toLowerCase()].includes(asked),
  );
  const game = named?.id ?? (query.game || [...games.keys()][0]);
  const sort = query.sort || games.get(game)?.ranked_by;
  const filters = { season, min_played: query.min_played || null, bots: query.bots || null };
  const list = { game, sort, ...filters };
  const scores = card();
  const titles = [...games.values()].map(({ id, title }) => [id, title]);
  main.append(
    heading(
      "Highscores",
      h(
        "form",
        { class: "filters", action: "/player" },
        h("input", { name: "name", required: true, placeholder: "Name", "aria-label": "Player" }),
        hidden({ season }),
        h("button", {}, "Find player"),
      ),
    ),
    tabs("Game", titles, game, (id) => address("/highscores", { game: id, ...filters })),
    filterForm(list, picker),
    scores,
    h(
      "p",
      { class: "muted" },
      "A rating is a cautious estimate of skill: the likeliest skill, less three times the ",
      "uncertainty. It starts at 0, and rises with wins and with the number of matches played. ",
      "With a ? it is provisional, because fewer than ten matches have moved it.",
    ),
  );

  await keepFresh(async () => {
    const found = await pageOf(list);
    const isFiltered = filters.min_played || filters.bots;
    patch(
      scores,
      found.notice && h("p", { class: "notice", key: "missing" }, found.notice),
      found.recounting &&
        h("p", { class: "notice", key: "recount" }, "A correction is being counted in."),
      found.total
        ? table(columns(sort, found.marked), found.entries, (entry) => entry.player)
        : empty(isFiltered ? "Nobody fits these filters." : "No match has counted yet."),
      pager(found.total, found.offset),
    );
  }, 5000);
}

async function pageOf(list) {
  const ask = (more) => get("/api/highscores", { ...list, limit: PAGE_SIZE, ...more });
  if (!query.around) return ask({ offset });
  try {
    const around = { around: query.around };
    const [page, own] = await Promise.all([ask(around), ask({ ...around, limit: 1 })]);
    return { ...page, marked: own.entries[0].player };
  } catch (error) {
    if (error.status !== 404) throw error;
    return { ...(await ask()), notice: error.message };
  }
}

function filterForm(list, picker) {
  const least = { type: "number", name: "min_played", min: 0, value: list.min_played };
  const people = { type: "checkbox", name: "bots", value: "false", checked: list.bots === "false" };
  return h(
    "form",
    { class: "filters above" },
    hidden({ game: list.game, sort: query.sort }),
    picker,
    field("Played at least", h("input", least)),
    field("Around player", h("input", { name: "around", value: query.around })),
    h("label", { class: "check" }, h("input", people), "Without the server's bots"),
    h("button", {}, "Show"),
    h("a", { class: "button", href: address("/api/highscores.csv", list) }, "CSV"),
  );
}

function columns(sort, marked) {
  const sorter = (label, key) =>
    h("a", { href: here({ sort: key }), "aria-current": key === sort && "true" }, label);
  const ifSorted = (key) => (key === sort ? "number" : "number wide");
  const who = ({ player, bot }) => [
    h(player === marked ? "mark" : "span", {}, playerLink(player, { season: query.season })),
    bot && [" ", badge("bot")],
  ];
  const rating = ({ rating, provisional }) => [
    h("b", {}, rating.toFixed(1)),
    h("abbr", { class: "provisional", title: provisional && "Provisional" }, provisional && "?"),
  ];
  return [
    ["#", ({ rank }) => h("span", { class: `rank rank-${rank}` }, rank), "brief"],
    ["Player", who],
    [sorter("Rating", "rating"), rating, "number"],
    ["Uncertainty", ({ uncertainty }) => `± ${uncertainty.toFixed(1)}`, "number wide"],
    [sorter("Played", "played"), ({ played }) => number(played), ifSorted("played")],
    [sorter("Won", "wins"), ({ wins }) => number(wins), "number"],
    ["Drawn", ({ draws }) => number(draws), "number wide"],
    ["Lost", ({ losses }) => number(losses), "number wide"],
    [sorter("Best score", "best_score"), (one) => one.best_score ?? "–", ifSorted("best_score")],
  ];
}
