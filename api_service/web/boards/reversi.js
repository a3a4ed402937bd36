// @ts-nocheck
// This module draws Reversi.

import { svg } from "../dom.js";
import { circle, line, outline, range, rect, text } from "./shapes.js";

export { describe, status } from "./duel.js";

const COLOURS = ["#191c1e", "#f7f4ea"];
const CELL = 50;
const SIZE = 8 * CELL;

const centre = (cell) => [((cell % 8) + 0.5) * CELL, (Math.floor(cell / 8) + 0.5) * CELL];

export const viewBox = () => [-14, -14, SIZE + 28, SIZE + 28];

// Each cell shows the number by which the protocol names it.
export const scenery = () => [
  rect(-14, -14, SIZE + 28, SIZE + 28, "#6b4526", { rx: 10 }),
  rect(0, 0, SIZE, SIZE, "#2c8659"),
  range(9).map((n) => line(`M${n * CELL} 0V${SIZE}M0 ${n * CELL}H${SIZE}`, "#175237", 1.5)),
  [2, 6].map((x) => [2, 6].map((y) => circle(x * CELL, y * CELL, 3.5, "#175237"))),
  range(64).map((cell) => text(...centre(cell), 11, "#62b088", cell)),
];

export function pieces({ cells, last_cell }) {
  const disc = (seat, [x, y]) => [
    circle(x + 1, y + 2, 20.5, "#0005"),
    circle(x, y, 20.5, COLOURS[seat], { class: "turns" }),
    circle(x, y, 15, "none", outline("#8883", 1)),
  ];
  return [
    cells.map(
      (seat, cell) =>
        seat !== null && svg("g", { key: cell, class: "piece appears" }, disc(seat, centre(cell))),
    ),
    last_cell !== null && circle(...centre(last_cell), 5, "#e0533d"),
  ];
}

export const scoreLabel = "Discs";

export const seats = (view) =>
  COLOURS.map((colour, seat) => ({
    colour,
    isActive: view.to_move === seat,
    score: view.cells.filter((owner) => owner === seat).length,
  }));
