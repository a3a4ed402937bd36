import { count, listed, number } from "../words.js";

export const FORMATS = {
  round_robin: "Round robin",
  swiss: "Swiss",
  knockout: "Knockout",
  tables: "Tables",
};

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
  if (waiting_for.length) return `Waiting for ${few(waiting_for)}`;
  if (paused_by === "outage") return "Paused after an outage";
  return next_match_at ? "The next matches start in a moment" : "";
}
