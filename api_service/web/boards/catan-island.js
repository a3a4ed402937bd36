// @ts-nocheck
// This module says where Catan's fields, edges and vertices are, and draws what never changes.

import { svg } from "../dom.js";
import { at, circle, hexagon, line, outline, path, range, text } from "./shapes.js";

const RADIUS = 60;
const WIDTH = RADIUS * Math.sqrt(3);

export const RESOURCE_COLOURS = {
  lumber: "#5c9e5a",
  brick: "#dd8a5e",
  wool: "#b3d879",
  grain: "#f0cd5f",
  ore: "#a8b0ba",
};
const EMBLEMS = {
  forest: ["M0-13l8 11H4l7 9H2v5h-4V7h-9l7-9h-4z", "#27602f"],
  hills: ["M-14 3h13v7h-13zM1 3h13v7H1zM-7-6H7v7H-7z", "#9c4522"],
  pasture: [
    "M-8 5a5 5 0 0 1-1-10 6 6 0 0 1 10-2 5 5 0 0 1 7 1 4 4 0 1 1 3 6 5 5 0 0 1-5 5v5H3V5h-7v5h-3z",
    "#fbfbf1",
  ],
  fields: [
    "M-1 12V8Q-9 7-9 0q6 0 8 4V1q-8-1-8-8 6 0 8 4-4-6 1-11 5 5 1 11 2-4 8-4 0 7-8 8v3q2-4 8-4 0 7-8 8v4z",
    "#a97b12",
  ],
  mountains: ["M-16 10l11-21 7 12 4-6 10 15z", "#5b6572"],
  desert: ["M-16 9q8-12 17-3 7-8 15 3z", "#c4a96d"],
};

// A place is named by the fields that meet there, so it lies in the middle between their centres.
export function locate(map, place) {
  const fields = [...place].map((id) => map.fields.find((field) => field.id === id));
  const mean = (of) => fields.reduce((sum, field) => sum + of(field), 0) / fields.length;
  return [mean(({ x, y }) => (x + y / 2) * WIDTH), mean(({ y }) => -y * RADIUS * 1.5)];
}

// An edge is at a right angle to the line that joins the centres of its two fields.
export function edgePath(map, edge, share) {
  const [[x, y], [towardsX, towardsY]] = [locate(map, edge), locate(map, edge[0])];
  const scale = (RADIUS * share) / WIDTH;
  const [dx, dy] = [(towardsY - y) * scale, (x - towardsX) * scale];
  return `M${x - dx} ${y - dy}L${x + dx} ${y + dy}`;
}

export const viewBox = () => [-345, -312, 690, 624];

function token(number) {
  const pips = 6 - Math.abs(7 - number);
  const ink = pips === 5 ? "#c02a1d" : "#2b2b26";
  return at(
    [0, 12],
    circle(0, 0, 20, "#fbf3dc", outline("#0003", 1)),
    text(0, -3, 19, ink, number),
    range(pips).map((pip) => circle((pip - (pips - 1) / 2) * 4.6, 11.5, 1.6, ink)),
  );
}

function land(map, { id, terrain, resource, number }) {
  return at(
    locate(map, id),
    hexagon([0, 0], RADIUS - 2.5, RESOURCE_COLOURS[resource] ?? "#e6d3a0", outline("#0002", 1)),
    at([0, -27], path(...EMBLEMS[terrain])),
    text(-38, 0, 10, "#0007", id),
    number && token(number),
  );
}

function harbour(map, { sea, land: shore, vertices, resource, rate }) {
  const [[seaX, seaY], [landX, landY]] = [locate(map, sea), locate(map, shore)];
  const spot = [seaX + (landX - seaX) * 0.12, seaY + (landY - seaY) * 0.12];
  return svg(
    "g",
    {},
    vertices.map((vertex) => line(`M${spot}L${locate(map, vertex)}`, "#8a6238", 5)),
    at(
      spot,
      circle(0, 0, 23, RESOURCE_COLOURS[resource] ?? "#fbf3dc", outline("#fbf3dc", 2)),
      text(0, -5, 14, "#1f2a27", `${rate}:1`),
      text(0, 9, 9, "#1f2a27", resource),
    ),
  );
}

export function scenery({ map }) {
  const fields = map.fields.filter((field) => field.terrain !== "sea");
  return [
    path("M-168-292H168L332 0 168 292H-168L-332 0z", "#2f7fb0", outline("#2f7fb0", 26)),
    map.harbours.map((one) => harbour(map, one)),
    fields.map(({ id }) => hexagon(locate(map, id), RADIUS + 2, "#efdfae", outline("#efdfae", 8))),
    fields.map((field) => land(map, field)),
  ];
}
