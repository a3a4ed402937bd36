// This module draws who meets whom in a tournament: one round, or a knockout's bracket.

import { h } from "../dom.js";
import { capitalised } from "../words.js";

/** @typedef {(name: string) => string} NameToText Returns the text to show for a player's name. */

const LAST_ROUNDS = ["Final", "Semi-finals", "Quarter-finals"];

/**
 * Return what the names and scores of a pairing do not say, or "".
 * @param {any} pairing
 */
export function noteOn({ status, leg, note }) {
  const isFurtherGame = leg > 1 && !note.includes("draws");
  const parts = [status === "playing" && "playing", isFurtherGame && `game ${leg}`, note];
  return capitalised(parts.filter(Boolean).join(", "));
}

/**
 * @param {any} pairing
 * @param {NameToText} textOf
 * @param {{ entrants: any[] }} tournament
 */
function pairingBox(pairing, textOf, { entrants }) {
  const { players, status, match, advances, waiting_for } = pairing;
  /** @param {any} seat */
  function line({ player, seed, verdict, score, absent }) {
    const absence = entrants[seed - 1].state === "withdrawn" ? "withdrawn" : "absent";
    return h(
      "span",
      { class: (advances ? advances === player : verdict === "win") && "ahead" },
      h("bdi", { class: "name", title: player }, textOf(player)),
      h("span", {}, absent ? absence : waiting_for.includes(player) ? "awaited" : score),
    );
  }
  const note = noteOn(pairing);
  return h(
    match ? "a" : "div",
    { class: `pairing ${status}`, href: match && `/matches/${match}` },
    players.map(line),
    note && h("small", {}, note),
  );
}

/**
 * Return the pairings of one round, side by side.
 * @param {any} tournament
 * @param {any[]} pairings
 * @param {NameToText} [textOf]
 */
export const round = (tournament, pairings, textOf = String) =>
  h(
    "div",
    { class: "pairings" },
    pairings.map((pairing) => pairingBox(pairing, textOf, tournament)),
  );

/**
 * Return the latest game at each place of a knockout's round. A place that is not paired yet has
 * undefined.
 * @param {{ rounds: { number: number, pairings: any[] }[], progress: any }} tournament
 * @param {number} number
 */
export function placesIn({ rounds, progress }, number) {
  const pairings = rounds.find((one) => one.number === number)?.pairings ?? [];
  return Array.from({ length: 2 ** (progress.rounds - number) }, (_, position) =>
    pairings.findLast((one) => one.position === position),
  );
}

/**
 * @param {any} tournament
 * @param {number} number
 */
export const roundName = ({ progress }, number) =>
  LAST_ROUNDS[progress.rounds - number] ?? `Round ${number}`;

/**
 * Return a knockout's bracket from round `first` to round `last`.
 * @param {any} tournament
 * @param {{ first?: number, last?: number, textOf?: NameToText }} [options]
 */
export function bracket(tournament, options = {}) {
  const { first = 1, last = tournament.progress.rounds, textOf = String } = options;
  const box = (/** @type {any} */ pairing) =>
    pairing ? pairingBox(pairing, textOf, tournament) : h("div", { class: "pairing undecided" });
  const columns = [];
  for (let number = first; number <= last; number++) {
    const places = placesIn(tournament, number).map((pairing) => h("li", {}, box(pairing)));
    const kind = number > tournament.progress.round && "unpaired";
    const name = roundName(tournament, number);
    columns.push(h("div", { class: kind, key: number }, h("h3", {}, name), h("ol", {}, places)));
  }
  return h("div", { class: "bracket scrolls" }, columns);
}
