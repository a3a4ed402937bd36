// @ts-nocheck
// This module draws Tic-tac-toe.

import { svg } from "../dom.js";
import { GOLD, at, circle, line, outline, range, rect, text } from "./shapes.js";

export { describe, status } from "./duel.js";

const COLOURS = ["#c8452f", "#24709c"];
const LINES = ["012", "345", "678", "036", "147", "258", "048", "246"].map((cells) => [...cells]);

const centre = (cell) => [(cell % 3) * 100 + 50, Math.floor(cell / 3) * 100 + 50];

export const viewBox = () => [-12, -12, 324, 324];

export const scenery = () => [
  rect(-12, -12, 324, 324, "#f8f1df", { rx: 14 }),
  line("M100 6V294M200 6V294M6 100H294M6 200H294", "#3a4541", 4),
  range(9).map((cell) => at(centre(cell), text(-39, -38, 9, "#8d856f", cell))),
];

function mark(seat) {
  return seat === 0
    ? line("M-25-25L25 25M25-25L-25 25", COLOURS[0], 11, { class: "appears" })
    : circle(0, 0, 27, "none", { ...outline(COLOURS[1], 10), class: "appears" });
}

export function pieces({ cells, last_cell }) {
  const won = LINES.find(
    ([a, b, c]) => cells[a] !== null && cells[a] === cells[b] && cells[b] === cells[c],
  );
  const lit = won ?? (last_cell === null ? [] : [last_cell]);
  return [
    svg(
      "g",
      {},
      lit.map((cell) =>
        at(centre(cell), rect(-45, -45, 90, 90, GOLD, { rx: 8, opacity: won ? 0.55 : 0.25 })),
      ),
    ),
    cells.map(
      (seat, cell) =>
        seat !== null && svg("g", { key: cell, class: "piece" }, at(centre(cell), mark(seat))),
    ),
  ];
}

export const seats = (view) =>
  COLOURS.map((colour, seat) => ({ colour, mark: "XO"[seat], isActive: view.to_move === seat }));
