// This module turns the API's values into words.

/**
 * @typedef {object} Match A match as the API gives it, with the fields that this module reads.
 * @property {string} status
 * @property {string} reason
 * @property {{ player: string, verdict?: string | null }[]} players
 * @property {boolean} [voided]
 * @property {boolean} [cheated]
 * @property {boolean | null} [rated]
 */

/** @type {Record<string, string>} */
const REASONS = {
  played_out: "played out",
  time_out: "time ran out",
  left: "a player left",
  illegal_move: "illegal move",
  stack_empty: "the stack ran out",
  silence: "nobody answered",
  forfeit: "a player resigned",
  move_limit: "the limit on moves was reached",
  turn_limit: "the limit on turns was reached",
  abandoned: "everyone left",
  by_admin: "by the admin",
  for_tournament: "a tournament needed the players",
  tournament_cancelled: "the tournament was cancelled",
  gateway_lost: "a part of the server failed",
  gateway_stopped: "the server closed a connection",
  data_lost: "the server lost its data",
  server_error: "an error in the server",
};

/** @param {unknown} code A code such as `TIME_OUT`, which becomes "time out". */
export const plain = (code) => String(code).toLowerCase().replaceAll("_", " ");

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {unknown} code A code such as `TIME_OUT`, which becomes "Time out". */
export const title = (code) => capitalised(plain(code));

/** @param {number} value */
export const number = (value) => value.toLocaleString("en");

/**
 * Return a number with its noun, such as "1 match" or "2 matches".
 * @param {number} n
 * @param {string} one
 */
export const count = (n, one, many = `${one}s`) => `${number(n)} ${n === 1 ? one : many}`;

/** @param {number} n A place such as 2, which becomes "2nd". */
export function ordinal(n) {
  const isTeen = n % 100 >= 11 && n % 100 <= 13;
  return `${n}${(!isTeen && ["th", "st", "nd", "rd"][n % 10]) || "th"}`;
}

/** @param {string[]} items They become a text such as "Ann, Bob and Cy". */
export const listed = (items) => new Intl.ListFormat("en-GB").format(items);

/** @param {string} code Why a match ended. */
export const reason = (code) => REASONS[code] ?? plain(code);

/** @param {Pick<Match, "players">} match */
export const namesIn = (match) => match.players.map((seat) => seat.player);

/**
 * Return how a match ended, such as "Ann won (time ran out)".
 * @param {Match} match
 */
export function result(match) {
  if (match.status === "live") return "Being played";
  if (match.status === "aborted") return `Aborted (${reason(match.reason)})`;
  const winners = match.players.filter((seat) => seat.verdict === "win").map((seat) => seat.player);
  const drawn = match.players.some((seat) => seat.verdict === "draw");
  const who = winners.length ? `${listed(winners)} won` : drawn ? "Draw" : "Nobody won";
  const notes = [
    match.reason !== "played_out" && reason(match.reason),
    match.voided ? "voided" : match.cheated ? "cheated" : match.rated === false && "unrated",
  ];
  return notes.some(Boolean) ? `${who} (${notes.filter(Boolean).join(", ")})` : who;
}

/**
 * Return the time of a moment, and also its date unless that is today.
 * @param {string} moment
 */
export function when(moment) {
  const date = new Date(moment);
  const isToday = date.toDateString() === new Date().toDateString();
  return isToday
    ? date.toLocaleString("en-GB", { timeStyle: "medium" })
    : date.toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
}

/**
 * Return a length of time in minutes and seconds, such as "4:05".
 * @param {number} ms
 */
export function duration(ms) {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}
