// @ts-nocheck
import { h } from "../dom.js";
import { result } from "../words.js";
import { badge, playerLink, table, time } from "./layout.js";

export function matchTable(matches, games) {
  const seat = ({ player, verdict }) => h("span", { class: verdict }, playerLink(player));
  const link = ({ id, game }) => h("a", { href: `/matches/${id}` }, games.get(game).title);
  return table(
    [
      ["Match", link, "brief"],
      ["Players", (match) => h("span", { class: "seated" }, match.players.map(seat))],
      ["Result", (match) => (match.status === "live" ? badge("live") : result(match))],
      ["Started", (match) => time(match.started_at), "wide number"],
    ],
    matches,
    (match) => match.id,
  );
}
