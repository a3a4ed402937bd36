// @ts-nocheck
// A tournament's standings, with the cross table as further columns.

import { h } from "../dom.js";
import { title } from "../words.js";
import { playerLink, table } from "./layout.js";
import { points } from "./tournament-words.js";

const MOST_CROSSED = { page: 64, projector: 16 };
const PROJECTED = { rows: 22, columns: 3 };

const BRIEF = [
  ["#", ({ rank, played }) => h("span", { class: `rank rank-${played && rank}` }, rank), "brief"],
  ["Player", (row) => [playerLink(row.player, row), row.isOut && " (withdrawn)"]],
  ["Points", (row) => h("b", {}, points(row.points)), "number"],
];
const COUNTS = [
  ["W", "wins"],
  ["D", "draws"],
  ["L", "losses"],
].map(([label, key]) => [h("abbr", { title: title(key) }, label), (row) => row[key], "number"]);

function crossColumns({ standings, cross_table }) {
  return standings.map((opponent, column) => [
    h("abbr", { title: opponent.player }, column + 1),
    (_, row) => {
      const net = cross_table[row][column];
      if (net === null) return h("span", { class: row === column && "self" });
      const [kind, sign] = net > 0 ? ["won", "+"] : net < 0 ? ["lost", ""] : ["drawn", ""];
      return h("span", { class: kind, title: `Against ${opponent.player}` }, sign, points(net));
    },
    "cross",
  ]);
}

export function standings(tournament, isProjected) {
  const rows = tournament.standings.map((row) => ({
    ...row,
    season: tournament.season,
    isOut: tournament.entrants[row.seed - 1].state === "withdrawn",
  }));
  const seedOf = (row) => row.seed;
  const fits = rows.length <= MOST_CROSSED[isProjected ? "projector" : "page"];
  if (isProjected && !fits) {
    const columns = Math.min(PROJECTED.columns, Math.ceil(rows.length / PROJECTED.rows));
    const each = Math.min(PROJECTED.rows, Math.ceil(rows.length / columns));
    return h(
      "div",
      { class: "standings abreast", style: `--rows: ${each}` },
      Array.from({ length: columns }, (_, n) =>
        table(BRIEF, rows.slice(n * each, (n + 1) * each), seedOf),
      ),
    );
  }
  const tieBreaks = Object.keys(rows[0].tie_breaks).map((name) => [
    title(name),
    (row) => points(row.tie_breaks[name]),
    "number wide tie-break",
  ]);
  const crossed = fits && tournament.format !== "knockout" ? crossColumns(tournament) : [];
  const columns = [...BRIEF, ...COUNTS, ...crossed, ...(isProjected ? [] : tieBreaks)];
  return h(
    "div",
    { class: "standings", style: `--rows: ${rows.length}` },
    table(columns, rows, seedOf),
  );
}
