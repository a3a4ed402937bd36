// @ts-nocheck
// This module draws Okey from above: four racks, the main stack, and the stack that each seat may
// draw from.

import { svg } from "../dom.js";
import { count } from "../words.js";
import { GOLD, at, circle, outline, path, range, rect, shortened, text } from "./shapes.js";

const INKS = { RED: "#cf2f25", BLUE: "#1d66b5", YELLOW: "#c98600", BLACK: "#1e2124" };
const COLOURS = ["#c8452f", "#24709c", "#a8740a", "#6d4fa3"];
const [WIDE, HIGH, PITCH, ROW] = [34, 46, 37, 12];
const RACK = [ROW * PITCH + 13, 2 * HIGH + 22];
const STAR = "M0-12l3.5 8 8.5.7-6.5 5.6 2 8.4L0 6.2l-7.5 4.5 2-8.4L-12-3.3l8.5-.7z";

// The players take turns clockwise. Each discards onto the stack in the corner between their own
// seat and the next seat.
const RACKS = [
  [0, 30],
  [510, 30],
  [510, 446],
  [0, 446],
];
const STACKS = [
  [228, 295],
  [483, 205],
  [739, 295],
  [483, 385],
];

export const viewBox = () => [-12, -8, 991, 606];

function tile(code, isLit) {
  const [number, colour] = code?.split(":") ?? [];
  return svg(
    "g",
    { class: code ? "piece face" : "piece" },
    rect(0, 2, WIDE, HIGH, "#0006", { rx: 4 }),
    rect(0, 0, WIDE, HIGH, code ? "#fdf8e7" : "#e5d9b6", { rx: 4, ...(isLit && outline(GOLD, 3)) }),
    !code && rect(7, 9, WIDE - 14, HIGH - 18, "none", { rx: 3, ...outline("#c6b78c", 1.5) }),
    number === "0" && at([WIDE / 2, 19], path(STAR, INKS[colour])),
    number > 0 && text(WIDE / 2, 18, 21, INKS[colour], number, { "letter-spacing": -1 }),
    code && circle(WIDE / 2, 37, 3.2, INKS[colour]),
  );
}

const large = ([x, y], ...children) =>
  svg(
    "g",
    { transform: `translate(${x} ${y}) scale(1.4) translate(${-WIDE / 2} ${-HIGH / 2})` },
    children,
  );

export const scenery = () => [
  rect(-12, -8, 991, 606, "#1f6049", { rx: 20 }),
  RACKS.map((corner) =>
    at(
      corner,
      rect(0, 0, ...RACK, "#8a5a2f", { rx: 8 }),
      [0, 1].map((row) =>
        rect(4, 8 + HIGH + row * (HIGH + 6), RACK[0] - 8, 4, "#5d3a1b", { rx: 2 }),
      ),
    ),
  ),
  STACKS.map((spot) =>
    large(spot, rect(-4, -4, WIDE + 8, HIGH + 9, "#0002", { rx: 6, ...outline("#fff3", 1) })),
  ),
];

// The server knows only how the winner has arranged their rack, so this sorts the other racks.
function revealed({ racks, winner }, seat) {
  if (!racks || winner === seat) return racks?.[seat];
  const order = (code) => Object.keys(INKS).indexOf(code.split(":")[1]) * 20 + parseInt(code, 10);
  return racks[seat].filter(Boolean).sort((a, b) => order(a) - order(b));
}

function rack(view, names, seat) {
  const { tiles, vacant } = view.seats[seat];
  const hidden = range(2 * ROW).map((slot) => {
    const inRow = slot < ROW ? Math.ceil(tiles / 2) : Math.floor(tiles / 2);
    return slot % ROW >= 2 && slot % ROW < 2 + inRow;
  });
  const isLit = view.to_move === seat || view.winner === seat;
  const labelY = seat < 2 ? -18 : RACK[1] + 19;
  return at(
    RACKS[seat],
    rect(0, 0, ...RACK, "none", { rx: 8, ...outline(isLit ? GOLD : "none", 4) }),
    text(
      RACK[0] / 2,
      labelY,
      20,
      isLit ? GOLD : "#e9efe9",
      `${shortened(names[seat], 22)}${vacant ? " (left)" : ""}`,
    ),
    (revealed(view, seat) ?? hidden).map(
      (slot, index) =>
        slot &&
        at(
          [8 + (index % ROW) * PITCH, 7 + Math.floor(index / ROW) * (HIGH + 6)],
          tile(slot === true ? null : slot),
        ),
    ),
  );
}

function stack(view, names, seat) {
  const tiles = view.seats[seat].exchange_stack;
  const isFresh = view.last_move?.kind === "discard" && (view.last_move.seat + 1) % 4 === seat;
  const [x, y] = STACKS[seat];
  const beside = seat % 2 ? [x + 46, y] : [x, y + 56];
  return svg(
    "g",
    {},
    tiles.length > 0 && large([x, y], tile(tiles.at(-1), isFresh)),
    text(...beside, 15, "#b9d6c9", `for ${shortened(names[seat], 16)}`, {
      style: seat % 2 ? "text-anchor: start" : null,
    }),
  );
}

export const pieces = (view, names) => [
  range(4).map((seat) => [rack(view, names, seat), stack(view, names, seat)]),
  range(Math.min(4, view.main_stack_size)).map((depth) =>
    large([492 - depth * 6, 295], tile(null)),
  ),
  text(530, 295, 15, "#b9d6c9", `${view.main_stack_size} left`, { style: "text-anchor: start" }),
];

export const seats = (view) =>
  view.seats.map(({ tiles, vacant }, seat) => ({
    colour: COLOURS[seat],
    mark: seat,
    isActive: view.to_move === seat,
    isOut: vacant,
    details: vacant ? "The seat is vacant" : count(tiles, "tile"),
  }));

export const status = ({ round, phase, to_move }, names) =>
  phase === "over" ? "The game is over" : `Round ${round}: ${names[to_move]} to ${phase}`;

function tileName(code) {
  const [number, colour] = code.split(":");
  return number === "0" ? "a joker" : `${colour.toLowerCase()} ${number}`;
}

export function describe(event, { view, names, seat }) {
  const source = view.last_move?.kind === "draw_main" ? "the main stack" : "the discards";
  return {
    "okey.Drew": () => event.tile && `${names[seat]} draws ${tileName(event.tile)} from ${source}.`,
    "okey.Discard": () => `${names[seat]} discards ${tileName(view.last_move.tile)}.`,
    "okey.Cheated": () => `${names[seat]} cheats.`,
    "okey.Won": () => `${event.player} lays out a winning rack.`,
    "okey.NobodyWon": () => "Nobody wins.",
  }[event.type]?.();
}
