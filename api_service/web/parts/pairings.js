// @ts-nocheck
// Who meets whom in a tournament: one round, or a knockout's bracket.

import { h } from "../dom.js";
import { title } from "../words.js";

const LAST_ROUNDS = ["Final", "Semi-finals", "Quarter-finals"];

function pairing({ players, status, reason, match, leg, advances, waiting_for }) {
  const seat = ({ player, verdict, score, absent }) =>
    h(
      "span",
      { class: (advances ? advances === player : verdict === "win") && "ahead" },
      h("bdi", { class: "name" }, player),
      h("span", {}, absent ? "absent" : waiting_for.includes(player) ? "awaited" : score),
    );
  const notes = [
    status === "bye" && "bye",
    status === "walkover" && "walkover",
    status === "absent" && "sits out",
    status === "void" && "counts for nobody",
    status === "playing" && "playing",
    leg > 1 && `game ${leg}`,
    ["aborted", "cancelled"].includes(reason) && reason,
  ].filter(Boolean);
  return h(
    match ? "a" : "div",
    { class: `pairing ${status}`, href: match && `/matches/${match}` },
    players.map(seat),
    notes.length > 0 && h("small", {}, title(notes.join(", "))),
  );
}

export const round = ({ pairings }) => h("div", { class: "pairings" }, pairings.map(pairing));

// Shows at most `depth` rounds: the last ones, but never without the one being played.
export function bracket({ rounds, progress }, depth = Infinity) {
  const first = Math.max(1, Math.min(progress.round, progress.rounds - depth + 1));
  const columns = [];
  for (let number = first; number <= Math.min(progress.rounds, first + depth - 1); number++) {
    const pairings = rounds.find((one) => one.number === number)?.pairings ?? [];
    const slots = Array.from({ length: 2 ** (progress.rounds - number) }, (_, position) => {
      const lastLeg = pairings.findLast((one) => one.position === position);
      return h("li", {}, lastLeg ? pairing(lastLeg) : h("div", { class: "pairing undecided" }));
    });
    const name = LAST_ROUNDS[progress.rounds - number] ?? `Round ${number}`;
    columns.push(h("div", {}, h("h3", {}, name), h("ol", {}, slots)));
  }
  const style = `--rows: ${2 ** (progress.rounds - first) * 2.2}`;
  return h("div", { class: "bracket scrolls", style }, columns);
}
