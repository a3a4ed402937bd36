// @ts-nocheck
// This module draws chess pieces that are about 36 units high, around the point (0, 0). It uses no
// font, because the chess symbols of fonts differ too much between systems.

import { svg } from "../dom.js";
import { line, outline, path } from "./shapes.js";

const BASE = "M-12 16v-2q0-3 3-3H9q3 0 3 3v2z";
const BODIES = {
  pawn: "M-8 11q5-5 5-11h-3v-2l3-2a5.5 5.5 0 1 1 6 0l3 2v2H3q0 6 5 11z",
  rook: "M-8 11l2-15-4-3v-8h5v4h2.5v-4h5v4H5v-4h5v8L6-4l2 15z",
  knight: "M-8 11q0-7 7-13-4 0-7 3l-4-1-1-4 7-8 1-5 4 3Q12-12 9 11z",
  bishop: "M-7 11l3-6q-10-8 2.5-18a2.6 2.6 0 1 1 3 0Q14-3 4 5l3 6z",
  queen: "M-8 11l-7-21 7.5 8-1-13L-2.5-4 0-18 2.5-4l6-11-1 13 7.5-8L8 11z",
  king: "M-8 11Q-19-5-9-7q4-.5 7 2v-6h-4v-3.5h4V-18h4v3.5h4v3.5H2v6q3-2.5 7-2Q19-5 8 11z",
};
const MARKINGS = {
  knight: "M-4-8h.1",
  bishop: "M3-8L-1-2M-4 5h8",
  rook: "M-6-4H6",
  queen: "M-9 6H9",
  king: "M0-3V6M-10 6H10",
};

export const chessman = (kind, fill, edge) =>
  svg(
    "g",
    outline(edge, 1.3),
    path(BODIES[kind], fill),
    path(BASE, fill),
    kind in MARKINGS && line(MARKINGS[kind], edge, kind === "knight" ? 2.4 : 1.1),
  );
