// @ts-nocheck
// This module draws HexChess.

import { svg } from "../dom.js";
import { count } from "../words.js";
import { chessman } from "./chessmen.js";
import { GOLD, at, hexagon, outline, range, text } from "./shapes.js";

const RADIUS = 24;
const WIDTH = RADIUS * Math.sqrt(3);
const SHADES = ["#f1e0bd", "#dcbd8c", "#c39b66"];
const ARMIES = {
  black: { fill: "#25282c", edge: "#0a0b0c" },
  white: { fill: "#fffdf6", edge: "#2b2b2b" },
  red: { fill: "#d23c2c", edge: "#4d0f08" },
};

const middleRow = (view) => (view.row_lengths.length - 1) / 2;
const centre = (view, row, col) => [
  (col - (view.row_lengths[row] - 1) / 2) * WIDTH,
  (row - middleRow(view)) * RADIUS * 1.5,
];

export function viewBox(view) {
  const width = (Math.max(...view.row_lengths) + 1.6) * WIDTH;
  const height = (view.row_lengths.length * 1.5 + 1.3) * RADIUS;
  return [-width / 2, -height / 2, width, height];
}

export function scenery(view) {
  const cells = view.row_lengths.flatMap((length, row) => range(length).map((col) => [row, col]));
  const shade = (row, col) => SHADES[(row + col + Math.max(0, row - middleRow(view))) % 3];
  return [
    cells.map((cell) => hexagon(centre(view, ...cell), RADIUS + 6, "#5d3c20")),
    cells.map((cell) =>
      hexagon(centre(view, ...cell), RADIUS, shade(...cell), outline("#8a6a3f", 0.6)),
    ),
    view.row_lengths.map((_, row) => text(...centre(view, row, -0.98), 11, "#a9c4b8", row)),
  ];
}

export function pieces(view) {
  const lit = view.last_move ? [view.last_move.from, view.last_move.to] : [];
  return [
    svg(
      "g",
      {},
      lit.map((cell) => hexagon(centre(view, ...cell), RADIUS - 1.5, GOLD, outline("#a3690a", 2))),
    ),
    view.pieces.map(({ row, col, seat, kind }) => {
      const { fill, edge } = ARMIES[view.colours[seat]];
      const opacity = view.eliminated.includes(seat) && 0.4;
      return svg(
        "g",
        { key: `${row} ${col} ${seat}`, class: "piece appears", opacity },
        at(centre(view, row, col), chessman(kind, fill, edge)),
      );
    }),
  ];
}

export const scoreLabel = "Value of pieces";

export const seats = (view) =>
  view.colours.map((colour, seat) => ({
    colour: ARMIES[colour].fill,
    isActive: view.to_move === seat,
    isOut: view.eliminated.includes(seat),
    score: view.material[seat],
    details: view.eliminated.includes(seat)
      ? "Out"
      : count(view.pieces.filter((piece) => piece.seat === seat).length, "piece"),
  }));

export function status({ to_move, moves, move_limit }, names) {
  if (to_move === null) return "The game is over";
  return `Move ${moves + 1}${move_limit ? ` of ${move_limit}` : ""}: ${names[to_move]}`;
}

export function describe(event, { view, names, seat }) {
  if (event.type === "hexchess.Lost") return `${names[event.seat]} is out.`;
  if (event.type === "hexchess.Won") return event.seat !== null && `${names[event.seat]} wins.`;
  if (event.type !== "hexchess.Move") return null;
  const { from, to } = view.last_move;
  const piece = view.pieces.find(({ row, col }) => row === to[0] && col === to[1]);
  return `${names[seat]}: ${piece?.kind ?? "move"} from ${from.join(",")} to ${to.join(",")}.`;
}
