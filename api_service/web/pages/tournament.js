// @ts-nocheck
// With `?projector=1` it is dark and large, and fills the screen without scrolling.

import { games as knownGames, get, keepFresh } from "../api.js";
import { h, patch } from "../dom.js";
import { Gallery } from "../parts/gallery.js";
import { badge, card, heading, here, query, tabs } from "../parts/layout.js";
import { bracket, round } from "../parts/pairings.js";
import { standings } from "../parts/standings.js";
import { FORMATS, isOpen, nameOf, news, progress, remarks } from "../parts/tournament-words.js";

const SHEETS = {
  standings: "Standings",
  "cross-table": "Cross table",
  matches: "Matches",
  entrants: "Entrants",
};
const PROJECTED_ROUNDS = 4;

export async function show(main, id) {
  const games = await knownGames();
  const isProjected = Boolean(query.projector);
  document.documentElement.classList.toggle("projector", isProjected);
  const gallery = new Gallery(games, isProjected ? 6 : 8);
  const [top, scores, rest] = [
    h("header"),
    h("div", { class: "stack" }),
    h("div", { class: "stack" }),
  ];
  main.append(h("div", { class: "tournament" }, top, scores, gallery.element, rest));

  let rounds = "all";
  await keepFresh(async () => {
    const tournament = await get(`/api/tournaments/${id}`, { rounds });
    const isKnockout = tournament.format === "knockout";
    if (!isKnockout && !query.round) rounds = isProjected ? "none" : "current";
    await gallery.offer(
      tournament.live_matches.map((match) => ({ id: match, game: tournament.game })),
    );
    patch(top, header(tournament, games, isProjected));
    const table = () => card("Standings", standings(tournament, isProjected));
    const depth = isProjected ? PROJECTED_ROUNDS : Infinity;
    patch(scores, isKnockout ? card(null, bracket(tournament, depth)) : table());
    const below = () => (isKnockout ? table() : roundCard(tournament));
    if (!isProjected) patch(rest, remarksCard(tournament), below(), downloads(id));
    return isOpen(tournament);
  }, 1000);
}

function header(tournament, games, isProjected) {
  const {
    status,
    game,
    format,
    progress: { done, total },
  } = tournament;
  const switchTo = isProjected ? ["Leave", null] : ["Projector view", 1];
  return [
    heading(
      nameOf(tournament, games),
      h(
        "p",
        { class: "figures" },
        badge(status),
        h("span", {}, `${games.get(game).title} · ${FORMATS[format]}`),
        h("span", {}, progress(tournament)),
        h("a", { class: "button", href: here({ projector: switchTo[1] }) }, switchTo[0]),
      ),
    ),
    h("progress", { value: done, max: total || 1, "aria-label": "Matches decided" }),
    h("p", { class: `news ${status}`, role: "status" }, news(tournament)),
  ];
}

function remarksCard(tournament) {
  const lines = remarks(tournament).map(([topic, names]) =>
    h(
      "p",
      { key: topic },
      h("b", {}, `${topic}: `),
      names.map((name, index) => [index > 0 && ", ", h("bdi", {}, name)]),
    ),
  );
  return lines.length > 0 && card("Attendance", h("div", { class: "remarks" }, lines));
}

function roundCard({ rounds, progress: { round: latest } }) {
  const isOn = ({ pairings }) => pairings.some(({ status }) => /pending|playing/.test(status));
  const chosen = Number(query.round) || rounds.find(isOn)?.number || latest;
  const numbers = Array.from({ length: latest }, (_, index) => [index + 1, index + 1]);
  const shown = rounds.find((one) => one.number === chosen);
  return (
    shown &&
    card(
      `Round ${chosen}`,
      latest > 1 && tabs("Round", numbers, chosen, (number) => here({ round: number })),
      round(shown),
    )
  );
}

const downloads = (id) =>
  h(
    "p",
    { class: "figures" },
    h("a", { href: `/api/tournaments/${id}/results.xlsx` }, "Download the workbook"),
    "Or as CSV:",
    Object.entries(SHEETS).map(([sheet, label]) =>
      h("a", { href: `/api/tournaments/${id}/${sheet}.csv` }, label),
    ),
  );
