// @ts-nocheck
// This module draws RoboRally's factory floor. Each element is drawn around the point (0, 0), as
// if it pointed north or stood on the north side.

import { svg } from "../dom.js";
import { at, circle, line, outline, path, range, rect, text } from "./shapes.js";

const TILE = 60;
export const ANGLES = { NORTH: 0, EAST: 90, SOUTH: 180, WEST: 270 };
const HAZARD = "#f2c230";
const DARK = "#25292d";

export const centre = ([x, y]) => [(x + 0.5) * TILE, (y + 0.5) * TILE];
const facing = (way, ...children) => svg("g", { transform: `rotate(${ANGLES[way]})` }, children);
const ground = (fill) => rect(-30, -30, TILE, TILE, fill);
const around = (times, shape) =>
  range(times).map((n) => svg("g", { transform: `rotate(${(n * 360) / times})` }, shape()));
const waves = (colour) =>
  [-14, 0, 14].map((y) => line(`M-20 ${y}q5-6 10 0t10 0 10 0 10 0`, colour, 2));
const phaseLabel = (y, phases) => text(0, y, 10, "#fff", phases.join(""));

function conveyor({ exit, entries }, bed, ink, isDouble) {
  const arm = (way) => facing(way, rect(-19, -30, 38, 30, bed));
  const tail = (way) => facing(way, line("M0 0V-24", ink, 4, { opacity: 0.55 }));
  return [
    [exit, ...entries].map(arm),
    circle(0, 0, 19, bed),
    entries.map(tail),
    facing(exit, line(`M0 0V-20M-9-13l9-9 9 9${isDouble ? "M-9-2l9-9 9 9" : ""}`, ink, 4)),
  ];
}

function gear({ turn }) {
  const mirror = turn === "ROTATE_LEFT" ? "scale(-1 1)" : null;
  const colour = { ROTATE_LEFT: "#b8473a", ROTATE_RIGHT: "#3d8b54" }[turn] ?? "#7657a8";
  return [
    around(10, () => rect(-4.5, -27, 9, 9, colour, { rx: 1.5 })),
    circle(0, 0, 21, colour),
    svg("g", { transform: mirror }, line("M-8 9A12 12 0 1 1 12 0M6-3l6 6 5-7", "#fff", 3)),
  ];
}

function repair(strength) {
  return [
    rect(-21, -21, 42, 42, "#eef3ee", { rx: 8, ...outline("#3d8b54", 2) }),
    path("M-4-14h8v10h10v8H4v10h-8V4h-10v-8h10z", "#3d8b54"),
    strength > 1 && text(13, 13, 12, "#22603a", strength),
  ];
}

const wall = () => [
  rect(-30, -33, TILE, 7, HAZARD, outline(DARK, 1.2)),
  path(
    range(4)
      .map((n) => `M${n * 15 - 28} -26l4-7h6l-4 7z`)
      .join(""),
    DARK,
  ),
];

const spikes = () =>
  path(
    range(5)
      .map((n) => `M${n * 11 - 27} -26l5 10 5-10z`)
      .join(""),
    "#eef1f3",
    outline(DARK, 1),
  );

// The elements are drawn in this order.
const ELEMENTS = {
  water: () => [ground("#7db7d9"), waves("#c6e4f4")],
  deep_water: () => [ground("#33709f"), waves("#6aa5cd")],
  waste: () => [ground("#86ad3c"), waves("#cbe780")],
  current: (element) => [ground("#7db7d9"), conveyor(element, "#7db7d9", "#fff")],
  deep_current: (element) => [ground("#33709f"), conveyor(element, "#33709f", "#d4ebf8")],
  radiation: () => [
    ground("#dfdc72"),
    around(3, () => path("M-3-6l-8-13q11-6 22 0L3-6z", DARK)),
    circle(0, 0, 4, DARK),
  ],
  pit: () => [
    ground(HAZARD),
    rect(-27, -27, 54, 54, "none", { stroke: DARK, "stroke-width": 6, "stroke-dasharray": 6 }),
    rect(-24, -24, 48, 48, "#0b0c0e"),
  ],
  belt: (element) => conveyor(element, "#3a3f45", "#f0a93a"),
  express_belt: (element) => conveyor(element, "#263a55", "#69c3ff", true),
  gear,
  repair: () => repair(1),
  double_repair: () => repair(2),
  start: ({ number }) => [
    circle(0, 0, 17, "none", outline("#6d757c", 2.5)),
    text(0, 0, 17, "#5a6269", number),
  ],
  crusher: ({ phases }) => [
    rect(-18, -18, 36, 36, "#59616a", { rx: 3, ...outline(HAZARD, 2) }),
    line("M-8-12L8 1M8-12L-8 1", "#fff", 3),
    phaseLabel(10, phases),
  ],
  flamer: ({ phases }) => [
    path("M0-24q15 14 15 25a15 14 0 0 1-30 0q0-7 6-12 1 5 4 6-1-10 5-19z", "#e8622a"),
    phaseLabel(4, phases),
  ],
  checkpoint: ({ number }) => [
    circle(0, 0, 23, "#1f8a5b", outline("#fff", 3)),
    path("M-11 14V-14h25v20H-9v8z", "#fff"),
    text(2, -4, 16, "#14372e", number),
  ],
  pusher: ({ side, phases }) =>
    facing(
      side,
      rect(-22, -27, 44, 13, "#c9772b", { rx: 2, ...outline(DARK, 1) }),
      at([0, -20.5], facing(side === "SOUTH" ? "SOUTH" : "NORTH", phaseLabel(0, phases))),
    ),
  laser: ({ side }) => facing(side, path("M-8-28H8l-4 12h-8z", "#8f1d16", outline(DARK, 1))),
  wall: ({ side }) => facing(side, wall()),
  spiked_wall: ({ side }) => facing(side, spikes(), wall()),
};

function beam({ from, to, direction }) {
  const radians = (ANGLES[direction] * Math.PI) / 180;
  const [dx, dy] = [Math.sin(radians) * 27, -Math.cos(radians) * 27];
  const [[x, y], [endX, endY]] = [centre(from), centre(to)];
  return line(`M${x - dx * 0.6} ${y - dy * 0.6}L${endX + dx} ${endY + dy}`, "#f0372a", 2.2);
}

export const viewBox = ({ board }) => [-10, -10, board.width * TILE + 20, board.height * TILE + 20];

export function scenery({ board }) {
  const [width, height] = [board.width * TILE, board.height * TILE];
  const drawn = Object.entries(ELEMENTS).map(([type, draw]) =>
    board.tiles.map(({ x, y, elements }) =>
      elements
        .filter((element) => element.type === type)
        .map((one) => at(centre([x, y]), draw(one))),
    ),
  );
  return [
    rect(-10, -10, width + 20, height + 20, DARK, { rx: 10 }),
    rect(0, 0, width, height, "#c5cacc"),
    range(board.width + 1).map((x) => line(`M${x * TILE} 0V${height}`, "#a2a9ad", 1.5)),
    range(board.height + 1).map((y) => line(`M0 ${y * TILE}H${width}`, "#a2a9ad", 1.5)),
    drawn,
    board.beams.map(beam),
  ];
}
