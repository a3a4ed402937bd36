// This module turns a tournament's state into words.

import { count, listed, number } from "../words.js";

/** @type {Record<string, string>} */
export const FORMATS = {
  round_robin: "Round robin",
  swiss: "Swiss",
  knockout: "Knockout",
  tables: "Tables",
};

/** @type {Record<string, string>} */
const EXCLUSIONS = {
  busy: "in a match",
  admin: "an admin",
  not_listed: "not listed",
  unnamed: "no name",
  one_match_bot: "a bot for one match",
};

/**
 * Return a player who was not entered, with the reason.
 * @param {{ player: string, reason: string }} leftOut
 */
export const exclusion = ({ player, reason }) => `${player} (${EXCLUSIONS[reason]})`;

/**
 * Return who is there and who is not, as pairs of a topic and its names.
 * @param {{ left_out: any[], not_connected: string[], entrants: any[] }} tournament
 */
export function remarks({ left_out, not_connected, entrants }) {
  const inState = (/** @type {string} */ state) =>
    entrants.filter((one) => one.state === state).map((one) => one.player);
  /** @type {Record<string, string[]>} */
  const topics = {
    "Not connected": not_connected,
    Unresponsive: inState("unresponsive"),
    Withdrawn: inState("withdrawn"),
    "Under another name": entrants
      .filter((one) => one.playing_as && !one.guessed_client)
      .map((one) => `${one.player} as ${one.playing_as}`),
    "Recognised only by the address": entrants
      .filter((one) => one.guessed_client)
      .map((one) => `${one.player} as ${one.guessed_client}`),
    "Left out": left_out.map(exclusion),
  };
  return Object.entries(topics).filter(([, names]) => names.length);
}

/** @param {{ status: string }} tournament */
export const isOpen = ({ status }) => status === "running" || status === "paused";

/**
 * @param {{ name: string, game: string }} tournament
 * @param {Map<string, any>} games
 */
export const nameOf = ({ name, game }, games) => name || `${games.get(game).title} tournament`;

/** @param {number} value */
export const points = (value) => String(Math.round(value * 100) / 100).replace("-", "−");

/**
 * Return a few names in full, and the number of the others.
 * @param {string[]} names
 */
export const someNames = (names) =>
  listed(names.length > 6 ? [...names.slice(0, 5), `${names.length - 5} more`] : names);

/** @param {{ turn_seconds: number, earlier_turn_seconds: number[] }} tournament */
export function clock({ turn_seconds, earlier_turn_seconds }) {
  const others = earlier_turn_seconds.filter((seconds) => seconds !== turn_seconds);
  const earlier = listed(others.map((seconds) => `${seconds} s`));
  return `${turn_seconds} s a turn${earlier && ` (earlier ${earlier})`}`;
}

/** @param {any} tournament */
export function progress({ progress: { round, rounds, done, total } }) {
  return `Round ${round} of ${rounds} · ${number(done)} of ${count(total, "match", "matches")}`;
}

/**
 * Return who has won, or else why no match is starting.
 * @param {any} tournament
 */
export function news(tournament) {
  const { status, paused_by, waiting_for, next_match_at } = tournament;
  const awaited = someNames(waiting_for);
  if (status === "finished") return victory(tournament);
  if (status === "cancelled") return "Cancelled";
  if (paused_by === "admin") return "Paused";
  if (paused_by === "absence") {
    const away = someNames(tournament.not_connected);
    return `Paused while fewer than half are connected${away && `. Not connected: ${away}`}`;
  }
  if (paused_by === "capacity") return "Paused while the server has no room for new matches";
  if (paused_by === "busy") return `Waiting for ${awaited}, in another match or away`;
  if (paused_by === "outage") return `Paused after an outage of the server, waiting for ${awaited}`;
  if (awaited) return `Waiting for ${awaited}`;
  return next_match_at ? "The next matches start in a moment" : "";
}

/** @param {{ winners: string[], format: string, rounds?: any[] }} tournament */
function victory({ winners, format, rounds }) {
  if (!winners.length) return "Nobody wins, because all players were withdrawn";
  if (winners.length > 1) return `${someNames(winners)} share the win`;
  const final = format === "knockout" ? rounds?.at(-1)?.pairings.at(-1) : null;
  if (final?.advances !== winners[0] || !final?.note) return `${winners[0]} wins`;
  const isExplained = final.note.startsWith("advances ");
  return isExplained
    ? `${winners[0]} ${final.note.replace("advances", "wins")}`
    : `${winners[0]} wins (final: ${final.note})`;
}
