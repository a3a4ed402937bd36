// @ts-nocheck
import { games as knownGames, get, keepFresh } from "../api.js";
import { h, patch } from "../dom.js";
import {
  PAGE_SIZE,
  badge,
  card,
  empty,
  heading,
  offset,
  pager,
  table,
  time,
} from "../parts/layout.js";
import { FORMATS, isOpen, nameOf, news, progress } from "../parts/tournament-words.js";

export async function show(main) {
  const games = await knownGames();
  const list = card();
  const columns = [
    ["Tournament", (one) => h("a", { href: `/tournaments/${one.id}` }, nameOf(one, games))],
    ["Game", (one) => `${games.get(one.game).title}, ${FORMATS[one.format].toLowerCase()}`, "wide"],
    ["Players", (one) => one.players.length, "wide"],
    ["State", (one) => (isOpen(one) ? [badge(one.status), " ", progress(one)] : news(one))],
    ["Started", (one) => time(one.started_at), "number wide"],
  ];
  main.append(
    heading("Tournaments", h("a", { class: "button", href: "/admin" }, "Start one")),
    list,
  );

  await keepFresh(async () => {
    const { total, tournaments } = await get("/api/tournaments", { offset, limit: PAGE_SIZE });
    patch(
      list,
      total
        ? table(columns, tournaments, (one) => one.id)
        : empty("There has been no tournament yet."),
      pager(total),
    );
  }, 4000);
}
