// Turns the API's values into words.

const REASONS = {
  played_out: "played out",
  time_out: "time ran out",
  left: "a player left",
  illegal_move: "illegal move",
  stack_empty: "the stack ran out",
  silence: "nobody answered",
};

export const plain = (code) => String(code).toLowerCase().replaceAll("_", " ");
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const title = (code) => capitalised(plain(code));
export const number = (value) => value.toLocaleString("en");
export const count = (n, one, many = `${one}s`) => `${number(n)} ${n === 1 ? one : many}`;
export const listed = (items) => new Intl.ListFormat("en-GB").format(items);
export const reason = (code) => REASONS[code] ?? plain(code);
export const namesIn = (match) => match.players.map((seat) => seat.player);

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

export function when(moment) {
  const date = new Date(moment);
  const isToday = date.toDateString() === new Date().toDateString();
  const style = isToday ? { timeStyle: "medium" } : { dateStyle: "medium", timeStyle: "short" };
  return date.toLocaleString("en-GB", style);
}

export function duration(ms) {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}
