// @ts-nocheck
// This module draws a game that brings no board of its own. It shows two colours of discs if the
// view is a grid, and otherwise the view as text.

import { svg } from "../dom.js";
import * as duel from "./duel.js";
import * as plain from "./plain.js";
import { circle, outline, rect, text } from "./shapes.js";

const COLOURS = ["#d6452f", "#f2c14e"];
const CELL = 50;
const MARGIN = 12;

const columnsOf = (view) => view.columns ?? view.side;
const isGrid = (view) => Array.isArray(view.cells) && columnsOf(view) > 0;

function centre(view, cell) {
  const columns = columnsOf(view);
  return [((cell % columns) + 0.5) * CELL, (Math.floor(cell / columns) + 0.5) * CELL];
}

const grid = {
  viewBox(view) {
    const columns = columnsOf(view);
    const rows = Math.ceil(view.cells.length / columns);
    return [-MARGIN, -MARGIN, columns * CELL + 2 * MARGIN, rows * CELL + 2 * MARGIN];
  },

  // Each cell shows the number by which the protocol names it.
  scenery: (view) => [
    rect(...grid.viewBox(view), "#24609c", { rx: 12 }),
    view.cells.map((_, cell) => [
      circle(...centre(view, cell), 21, "#14324f"),
      text(...centre(view, cell), 11, "#7fa3c7", view.moves?.[cell] ?? cell),
    ]),
  ],

  pieces(view) {
    const disc = (seat, [x, y]) => [
      circle(x, y, 21, COLOURS[seat] ?? "#999", { class: "turns" }),
      circle(x, y, 15, "none", outline("#0003", 1.5)),
    ];
    return [
      view.cells.map(
        (seat, cell) =>
          seat !== null &&
          svg("g", { key: cell, class: "piece appears" }, disc(seat, centre(view, cell))),
      ),
      Number.isInteger(view.last_cell) && circle(...centre(view, view.last_cell), 5, "#fff"),
    ];
  },

  seats: (view, names) =>
    names.map((_, seat) => ({ colour: COLOURS[seat] ?? "#999", isActive: view.to_move === seat })),
};

const drawing = (view) => (isGrid(view) ? grid : plain);

export const viewBox = (view) => drawing(view).viewBox(view);
export const scenery = (view) => drawing(view).scenery(view);
export const pieces = (view) => drawing(view).pieces(view);
export const seats = (view, names) => drawing(view).seats(view, names);
export const status = (view, names) => (names[view?.to_move] ? duel : plain).status(view, names);
export const describe = (event, context) =>
  (/^(duel|match)\.|^(Accepted|Refused)$/.test(event.type) ? duel : plain).describe(event, context);
