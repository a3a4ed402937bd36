// This module draws a tournament's standings, with the cross table as further columns.

import { h } from "../dom.js";
import { capitalised, title } from "../words.js";
import { playerLink, table } from "./layout.js";
import { points } from "./tournament-words.js";

/** @typedef {import("./layout.js").Column} Column */

const MAX_IN_CROSS_TABLE = 64;
/** @type {Record<string, string>} */
const RANKING_RULES = {
  round_robin: "A bye gives 0. Ties go by the results among the tied players, and then by wins.",
  swiss:
    "A bye gives +1, and a missed round −1. Ties go by the opponents' points (Buchholz), then " +
    "by the results among the tied players, and then by wins.",
  tables:
    "A table gives the mean of the results against each opponent. A bye gives 0, and a missed " +
    "round −1. Ties go by wins, and then by the results among the tied players.",
  knockout: "The rank depends on the round that a player has reached, not on points.",
};

/** @type {Column} */
export const RANK = [
  "#",
  ({ rank, played }) => h("span", { class: `rank rank-${played && rank}` }, rank),
  "brief",
];
/** @type {Column} */
export const POINTS = ["Points", (row) => h("b", {}, points(row.points)), "number"];
/** @type {Column[]} */
export const RESULTS = ["wins", "draws", "losses"].map((key) => [
  h("abbr", { title: title(key) }, title(key)[0]),
  (row) => row[key],
  "number",
]);

/** @param {{ notes: string[] }} row */
export const notesOf = ({ notes }) => capitalised(notes.join(", "));

/**
 * Return a column for each opponent, with the row's score against that opponent.
 * @param {{ standings: any[], cross_table: (number | null)[][] }} tournament
 * @returns {Column[]}
 */
export function crossColumns({ standings, cross_table }) {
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

/**
 * Return the standings, and below them the rules by which they are ordered.
 * @param {any} tournament
 */
export function standings(tournament) {
  /** @type {{ standings: any[], format: string }} */
  const { standings: rows, format } = tournament;
  /** @type {Column[]} */
  const tieBreaks = Object.keys(rows[0].tie_breaks).map((name) => [
    title(name),
    ({ tie_breaks: { [name]: value } }) =>
      name === "round_reached" && value > tournament.progress.rounds
        ? "Won the final"
        : points(value),
    "number tie-break",
  ]);
  const isTooLarge = rows.length > MAX_IN_CROSS_TABLE;
  /** @param {any} row */
  const player = (row) => [
    playerLink(row.player, { season: tournament.season }),
    row.notes.length > 0 && h("small", { class: "notes" }, notesOf(row)),
  ];
  /** @type {Column[]} */
  const columns = [RANK, ["Player", player], POINTS, ...RESULTS];
  if (format !== "knockout" && !isTooLarge) columns.push(...crossColumns(tournament));
  const sentences = [
    "A win gives +1, a draw 0 and a loss −1.",
    RANKING_RULES[format],
    rows.some((row) => row.walkovers) &&
      "A walkover is a match that was not played, because a player was absent or withdrawn. It " +
        "counts as a win or a loss.",
    rows.some((row) => row.withdrawn) && "Withdrawn players rank last.",
    format !== "knockout" && isTooLarge && "The workbook has the cross table.",
  ];
  return [
    h(
      "div",
      { class: "standings" },
      table([...columns, ...tieBreaks], rows, (row) => row.seed),
    ),
    h("p", { class: "muted" }, sentences.filter(Boolean).join(" ")),
  ];
}
