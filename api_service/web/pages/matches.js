import { games as knownGames, get, keepFresh } from "../api.js";
import { h, patch } from "../dom.js";
import {
  card,
  cursorPage,
  cursorPager,
  empty,
  field,
  heading,
  query,
  select,
} from "../parts/layout.js";
import { matchTable } from "../parts/match-table.js";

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

export async function show(main) {
  const games = await knownGames();
  const titles = [...games.values()].map(({ id, title }) => [id, title]);
  const list = card();
  main.append(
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
    list,
  );

  const [game, status, player] = [query.game || null, query.status || null, query.player || null];
  const voided = query.voided || null;
  await keepFresh(async () => {
    const found = await get("/api/matches", { game, status, player, voided, ...cursorPage });
    patch(
      list,
      found.total ? matchTable(found.matches, games) : empty("There are no such matches."),
      cursorPager(found),
    );
  }, 4000);
}
