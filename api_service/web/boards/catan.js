// @ts-nocheck
// This module draws the pieces and the players of Catan.

import { h, svg } from "../dom.js";
import { count, listed, plain } from "../words.js";
import { RESOURCE_COLOURS, edgePath, locate } from "./catan-island.js";
import { at, circle, line, outline, path, rect } from "./shapes.js";

export { scenery, viewBox } from "./catan-island.js";

const COLOURS = { red: "#d63426", orange: "#f58a14", blue: "#2456c9", white: "#fcfcf7" };
const EDGE = "#1d1d1b";
const SETTLEMENT = "M-11 10V-3L0-14 11-3v13z";
const CITY = "M-17 12V-8l9-11 9 11v5h16v15z";
const ROBBER = "M-11 18q0-5 5-7-7-10 1-17a8 8 0 1 1 10 0q8 7 1 17 5 2 5 7z";
const PIPS = [[], [4], [0, 8], [0, 4, 8], [0, 2, 6, 8], [0, 2, 4, 6, 8], [0, 2, 3, 5, 6, 8]];
const TASKS = {
  place_settlement: "places a settlement",
  place_road: "places a road",
  roll: "to roll",
  move_robber: "moves the robber",
  trade_or_build: "to play",
};

const die = (value, index) =>
  at(
    [238 + index * 52, -300],
    rect(0, 0, 44, 44, "#fbf3dc", { rx: 8 }),
    PIPS[value].map((pip) => circle(11 + (pip % 3) * 11, 11 + Math.floor(pip / 3) * 11, 4, EDGE)),
  );

export function pieces({ map, players, robber, dice }) {
  const each = (kind, draw) =>
    players.map((player) =>
      player[kind].map((place) =>
        svg(
          "g",
          { key: kind + place, class: "piece appears" },
          draw(place, COLOURS[player.colour]),
        ),
      ),
    );
  const building = (shape) => (place, colour) =>
    at(locate(map, place), path(shape, colour, outline(EDGE, 2)));
  const [x, y] = locate(map, robber);
  const style = `transform: translate(${x + 30}px, ${y - 2}px)`;
  return [
    each("roads", (place, colour) => [
      line(edgePath(map, place, 0.66), EDGE, 11),
      line(edgePath(map, place, 0.66), colour, 7.5),
    ]),
    each("settlements", building(SETTLEMENT)),
    each("cities", building(CITY)),
    path(ROBBER, "#2a2a2e", { ...outline("#fff", 1.5), key: "robber", class: "glides", style }),
    dice?.map(die),
  ];
}

const amounts = (counts) =>
  listed(Object.entries(counts).map(([kind, n]) => `${n} ${plain(kind)}`)) || "nothing";

function details(player, offers) {
  const facts = [
    count(player.hand_count, "resource"),
    player.card_count && count(player.card_count, "card"),
    player.knights && count(player.knights, "knight"),
    player.longest_road && `longest road (${player.road_length})`,
    player.largest_army && "largest army",
    player.status === "disconnected" && "has left",
  ];
  const held = Object.entries({ ...player.hand, ...player.cards }).map(([kind, n]) =>
    h(
      "span",
      { style: `background: ${RESOURCE_COLOURS[kind] ?? "#d9c8ee"}` },
      `${n} ${plain(kind)}`,
    ),
  );
  return [
    h("p", {}, facts.filter(Boolean).join(" · ")),
    held.length > 0 && h("div", { class: "hand" }, held),
    offers.map(({ give, get }) => h("p", {}, `Offers ${amounts(give)} for ${amounts(get)}`)),
  ];
}

export const scoreLabel = "Victory points";

export const seats = (view) =>
  view.players.map((player) => ({
    colour: COLOURS[player.colour],
    isActive: view.phase === "discard" ? player.status === "discard" : view.to_move === player.seat,
    isOut: player.status === "disconnected",
    score: player.points,
    details: details(player, view.to_move === player.seat ? view.offers : []),
  }));

export function status({ turn, phase, to_move }, names) {
  if (phase === "over") return "The game is over";
  const task =
    phase === "discard"
      ? "players with too many cards discard"
      : `${names[to_move]} ${TASKS[phase] ?? "waits"}`;
  return `${turn ? `Turn ${turn}` : "Setup"}: ${task}`;
}

export function describe(event, { view, names, seat }) {
  if (event.type === "catan.EndTurn") return `${names[seat]} ends the turn.`;
  const nameOf = (id) => names[view.players.findIndex((player) => player.id === id)];
  // Only the player who gets or pays the cards is told their kinds. The other players' event has
  // only the number of cards, and is not described.
  const goods = (verb) =>
    typeof event.resources === "object" && `${verb} ${amounts(event.resources)}`;
  const robs = () =>
    `${event.field}${event.victim === null ? "" : ` and robs ${nameOf(event.victim)}`}`;
  const action = {
    Rolled: () => `rolls ${event.dice[0] + event.dice[1]}`,
    Gained: () => goods("gets"),
    Paid: () => goods("gives up"),
    Built: () => `builds a ${event.piece} at ${event.place}`,
    RobberMoved: () => `moves the robber to ${robs()}`,
    KnightPlayed: () => `sends a knight to ${robs()}`,
    CardBought: () => event.card && `buys a card: ${plain(event.card)}`,
    RoadBuildingPlayed: () => "plays road building",
    MonopolyPlayed: () => `plays a monopoly on ${event.resource}`,
    YearOfPlentyPlayed: () => "plays year of plenty",
    Awarded: () => event.player !== null && `has the ${plain(event.award)}`,
    Offered: () => `offers ${amounts(event.give)} for ${amounts(event.get)}`,
    OfferAnswered: () => `${event.accepted ? "accepts" : "declines"} the offer`,
    OfferCancelled: () => "withdraws from the trade",
    Traded: () => `trades with ${nameOf(event.partner)}`,
  }[event.type.replace("catan.", "")]?.();
  return action && `${nameOf(event.player)} ${action}.`;
}
