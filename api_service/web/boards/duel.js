// This module has the texts that all two-player games of the Hanze protocol share.

import { capitalised } from "../words.js";

/**
 * @param {any} view
 * @param {string[]} names
 */
export const status = (view, names) => `${names[view.to_move]} to move`;

/**
 * Return a sentence for the replay's log, or null.
 * @param {any} event
 * @param {{ view: any, names: string[], seat: number | null }} [context]
 */
export function describe(event, context) {
  if (event.type === "Refused") return `${capitalised(event.reason)}.`;
  if (event.type === "duel.Moved") {
    return `${event.player} ${event.legal ? "plays" : "tries"} ${event.move}.`;
  }
  if (!context) return null;
  const { view, names, seat } = context;
  if (event.type === "match.TimeOut") return `${names[view.to_move]} did not move in time.`;
  const movesAgain = event.type === "duel.YourTurn" && seat !== null && seat === view.to_move;
  return movesAgain ? `${names[1 - seat]} has no legal move, so ${names[seat]} moves again.` : null;
}
