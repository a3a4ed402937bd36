// @ts-nocheck
// This module draws RoboRally. The rules run a whole turn in one step, so the module makes a view
// with a `phase` for each of the turn's five phases.

import { h, svg } from "../dom.js";
import { count, ordinal, plain } from "../words.js";
import { ANGLES, centre } from "./roborally-floor.js";
import { circle, outline, path, rect, text } from "./shapes.js";

export { scenery, viewBox } from "./roborally-floor.js";

const COLOURS = [
  "#d63426",
  "#2160d0",
  "#8a3fc0",
  "#d96b00",
  "#0b8a8f",
  "#d12f8a",
  "#5c8a12",
  "#7a5230",
];
const CARDS = {
  MOVE_1: "↑1",
  MOVE_2: "↑2",
  MOVE_3: "↑3",
  BACK: "↓",
  ROTATE_LEFT: "↰",
  ROTATE_RIGHT: "↱",
  TURN_AROUND: "↶",
};
const TASKS = {
  PROGRAMMING: "programming",
  ANNOUNCE_POWER_DOWN: "who powers down?",
  REMAIN_POWERED_DOWN: "who stays powered down?",
  SPAWN_DIRECTION: "choosing a direction",
  SPAWN_TILE: "choosing a tile",
};
const ANSWERS = {
  PROGRAMMING: "has programmed",
  ANNOUNCE_POWER_DOWN: "has decided whether to power down",
  REMAIN_POWERED_DOWN: "has decided whether to stay powered down",
  SPAWN_DIRECTION: "has chosen a direction",
  SPAWN_TILE: "has chosen a tile",
};
const EFFECTS = {
  CHECKPOINT_REACHED: "reaches a checkpoint",
  PUSH_ROBOT: "is pushed",
  ROBOT_DAMAGED: "is damaged",
  ROBOT_DESTROYED: "is destroyed",
  ROBOT_REPAIRED: "is repaired",
};

const colourOf = (seat) => COLOURS[seat % COLOURS.length];

function robot({ seat, position, facing, powered_down }) {
  const [x, y] = centre(position);
  const style = `transform: translate(${x}px, ${y}px)`;
  return svg(
    "g",
    { key: seat, class: "piece glides", style, opacity: powered_down && 0.6 },
    circle(0, 0, 28, "#fff9"),
    svg(
      "g",
      { transform: `rotate(${ANGLES[facing] ?? 0})` },
      [-22, 13].map((left) => rect(left, -13, 9, 33, "#1c1f22", { rx: 4 })),
      path(
        facing ? "M0-26l16 15v28h-32v-28z" : "M-16-15h32v32h-32z",
        colourOf(seat),
        outline("#fff", 2),
      ),
    ),
    text(0, 1, 19, "#fff", seat + 1),
  );
}

export const pieces = ({ robots }) => robots.filter(({ position }) => position).map(robot);

function card(one, kind) {
  const label = one ? `${plain(one.kind)}, priority ${one.priority}` : "empty register";
  return h(
    "span",
    { class: kind, title: label },
    h("b", {}, one ? CARDS[one.kind] : "·"),
    one?.priority ?? "\u00a0",
  );
}

// `finishers` lists the robots that have finished or are eliminated, the earliest first.
function placeOfArrival({ finishers, robots }, seat) {
  return finishers.filter((one) => robots[one].standing === "arrived").indexOf(seat) + 1 || null;
}

function details(one, view) {
  const { phase } = view;
  const place = placeOfArrival(view, one.seat);
  const facts =
    one.standing !== "racing"
      ? [place ? `arrived ${ordinal(place)}` : one.standing]
      : [
          `health ${one.health}`,
          count(one.lives, "life", "lives"),
          one.powered_down ? "powered down" : one.announced_power_down && "will power down",
        ];
  const firstLocked = one.registers.length - one.locked_registers;
  const registers = one.registers.map((held, index) =>
    card(held, index + 1 === phase ? "current" : held && index >= firstLocked && "locked"),
  );
  const cards = one.hand?.length ? one.hand.map((held) => card(held)) : registers;
  const showsCards = one.standing === "racing" && !one.powered_down;
  return [
    h("p", {}, facts.filter(Boolean).join(" · ")),
    showsCards && h("div", { class: "hand" }, cards),
  ];
}

export const scoreLabel = "Checkpoints";

export const seats = (view) =>
  view.robots.map((one) => ({
    colour: colourOf(one.seat),
    mark: one.seat + 1,
    isActive: !view.phase && view.waiting_for.includes(one.seat),
    isOut: one.standing === "eliminated" || one.standing === "left",
    score: `⚑ ${one.checkpoints}/${view.board.checkpoints}`,
    place: placeOfArrival(view, one.seat),
    details: details(one, view),
  }));

export function status({ turn, phase, choice }) {
  const task = phase ? `phase ${phase} of 5` : (TASKS[choice] ?? "the race is over");
  return `${turn ? `Turn ${turn}` : "Start"}: ${task}`;
}

// Return the views to show between two turns, one for each phase. A spectator gets no events, so
// they are made from `last_turn`, which says where the robots were after each phase.
export function interludes(before, after) {
  const isNew = JSON.stringify(before.last_turn) !== JSON.stringify(after.last_turn);
  if (!isNew || after.turn > before.turn + 1) return [];
  return after.last_turn.slice(1).map((poses, index) => ({
    ...before,
    phase: index + 1,
    robots: before.robots.map((one, seat) => ({ ...one, ...poses[seat] })),
  }));
}

export function split(before, after, events, names) {
  if (!events.some(({ type }) => type === "race.NewPhase")) return [{ view: after, events }];
  const parts = [];
  let part = { view: before, events: [] };
  const change = (player, changes) => {
    const robots = part.view.robots.map((one) =>
      names[one.seat] === player ? { ...one, ...changes } : one,
    );
    part.view = { ...part.view, robots };
  };
  for (const event of events) {
    const type = event.type.replace("race.", "");
    if (part.view.phase && ["NewPhase", "NewTurn", "Over"].includes(type)) {
      parts.push(part);
      part = { view: { ...part.view, phase: null }, events: [] };
    }
    part.events.push(event);
    if (type === "NewPhase") part.view = { ...part.view, phase: event.number };
    if (type === "Status") change(event.player, event);
    if (type === "Arrived") {
      change(event.player, { position: null, standing: "arrived" });
      const finishers = [...part.view.finishers, names.indexOf(event.player)];
      part.view = { ...part.view, finishers };
    }
    if (type === "Eliminated") change(event.player, { position: null, standing: "eliminated" });
  }
  return [...parts, { view: after, events: part.events }];
}

export function describe(event, { view, names, seat }) {
  const { player } = event;
  const played = () =>
    view.robots[names.indexOf(player)].registers.find((one) => one?.priority === event.card);
  return {
    NewTurn: () => `Turn ${event.number} begins.`,
    NewPhase: () => `Phase ${event.number}.`,
    CardPlayed: () => `${player} plays ${plain(played()?.kind ?? "a card")} (${event.card}).`,
    Effect: () => event.kind in EFFECTS && `${player} ${EFFECTS[event.kind]}.`,
    Answer: () => `${names[seat]} ${ANSWERS[event.choice.toUpperCase()] ?? "has answered"}.`,
    TimedOut: () => `${player} did not answer in time.`,
    Eliminated: () => `${player} is eliminated.`,
    Arrived: () =>
      `${player} is the ${ordinal(placeOfArrival(view, names.indexOf(player)))} to reach the last checkpoint.`,
  }[event.type.replace("race.", "")]?.();
}
