// @ts-nocheck
import { count, listed, number } from "../words.js";

export const FORMATS = {
  round_robin: "Round robin",
  swiss: "Swiss",
  knockout: "Knockout",
  tables: "Tables",
};

const EXCLUSIONS = {
  busy: "in a match",
  admin: "an admin",
  not_listed: "not listed",
  unnamed: "no name",
};

export const exclusion = ({ player, reason }) => `${player} (${EXCLUSIONS[reason]})`;

// What the standings do not tell, as pairs of a topic and its names.
export function remarks({ left_out, not_connected, entrants, standings }) {
  const inState = (state) => entrants.filter((one) => one.state === state).map((one) => one.player);
  const counted = (key) =>
    standings.filter((row) => row[key]).map((row) => `${row.player} (${row[key]})`);
  return Object.entries({
    "Not connected": not_connected,
    Unresponsive: inState("unresponsive"),
    Withdrawn: inState("withdrawn"),
    "Under another name": entrants
      .filter((one) => one.playing_as)
      .map((one) => `${one.player} as ${one.playing_as}`),
    Walkovers: counted("walkovers"),
    "Rounds missed": counted("absences"),
    "Left out": left_out.map(exclusion),
  }).filter(([, names]) => names.length);
}

export const isOpen = ({ status }) => status === "running" || status === "paused";

export const nameOf = (tournament, games) =>
  tournament.name || `${games.get(tournament.game).title} tournament`;

export const points = (value) => String(Math.round(value * 100) / 100).replace("-", "−");

export function progress({ progress: { round, rounds, done, total } }) {
  return `Round ${round} of ${rounds} · ${number(done)} of ${count(total, "match", "matches")}`;
}

export function news({ status, paused_by, waiting_for, winners, next_match_at }) {
  const few = (names) =>
    listed(names.length > 6 ? [...names.slice(0, 5), `${names.length - 5} more`] : names);
  if (status === "finished")
    return `${few(winners)} ${winners.length > 1 ? "share the win" : "wins"}`;
  if (status === "cancelled") return "Cancelled";
  if (paused_by === "admin") return "Paused";
  if (paused_by === "absence") return "Paused while fewer than half are connected";
  if (paused_by === "capacity") return "Paused while the server has no room for new matches";
  if (paused_by === "busy") return `Waiting for ${few(waiting_for)}, in another match or away`;
  if (waiting_for.length) return `Waiting for ${few(waiting_for)}`;
  if (paused_by === "outage") return "Paused after an outage";
  return next_match_at ? "The next matches start in a moment" : "";
}
