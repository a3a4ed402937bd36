// This card lists the running matches, and lets the admin abort them.

import { actionButton } from "../_base/actions.js";
import { UserError } from "../_base/errors.js";
import { listView } from "../_base/lists.js";
import { address, call, get } from "../api.js";
import { h } from "../dom.js";
import { card, playerLink, table } from "../parts/layout.js";
import { listed, namesIn } from "../words.js";
import { buttonColumn } from "./_fields.js";

const REPLAY = "replay";
const ADVANCES = "advances:"; // The name of the player follows.

/** @param {import("./_fields.js").State} state */
export function runningMatchesCard({ matches, games }) {
  const links = (/** @type {any} */ match) => namesIn(match).map((name) => playerLink(name));
  /** @type {import("../parts/layout.js").Column[]} */
  const columns = [
    ["Match", ({ id, game }) => h("a", { href: `/matches/${id}` }, games.get(game).title), "brief"],
    ["Players", (match) => h("span", { class: "seated" }, links(match))],
    buttonColumn(abortButton),
  ];
  return card(
    "Running matches",
    listView(matches, {
      noun: "matches",
      ifEmpty: "No match is running.",
      draw: (rows) =>
        h(
          "div",
          { class: "roster" },
          table(columns, rows, ({ id }) => id),
        ),
    }),
  );
}

/** @param {any} match */
const abortButton = (match) =>
  actionButton({
    label: "Abort",
    confirm: async () => ({
      title: `Abort the match of ${listed(namesIn(match))}?`,
      confirmLabel: "Abort the match",
      ...(match.tournament ? await choicesFor(match) : { text: "It will count for nobody." }),
    }),
    async run({ choice }) {
      const advances = choice?.startsWith(ADVANCES) ? choice.slice(ADVANCES.length) : null;
      const replay = choice === REPLAY;
      await call("POST", address(`/api/admin/matches/${match.id}/abort`, { replay, advances }));
      if (advances !== null) return `The match is aborted, and ${advances} advances.`;
      return `The match is aborted, and ${replay ? "will be played again" : "counts for nobody"}.`;
    },
  });

/**
 * Return what can follow the abort of a tournament's match.
 * @param {any} match
 */
async function choicesFor(match) {
  /** @type {{ format: string, rounds: any[], progress: any }} */
  const { format, rounds, progress } = await get(`/api/tournaments/${match.tournament}`, {
    rounds: "current",
  });
  const pairing = rounds
    .flatMap((round) => round.pairings)
    .find((one) => one.match === match.id && one.status === "playing");
  if (!pairing) throw new UserError("That match has just ended, so nothing was aborted.");
  const again = { value: REPLAY, label: "Play it again from the start" };
  if (format !== "knockout") {
    const drop = { value: "drop", label: "Do not play it again: nobody gets points for it" };
    return { text: "This match belongs to a tournament.", choices: [again, drop] };
  }
  const prize = progress.round === progress.rounds ? "wins the tournament" : "advances";
  const names = namesIn(pairing);
  const winners = names.map((name, seat) => ({
    value: ADVANCES + name,
    label: `${name} ${prize}, and ${names[1 - seat]} is out`,
  }));
  return {
    text: "A knockout needs a winner. The aborted match changes no rating.",
    choices: [again, ...winners],
  };
}
