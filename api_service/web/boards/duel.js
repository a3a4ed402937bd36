// @ts-nocheck
// What all games of two on Hanze say alike.

import { capitalised } from "../words.js";

export const status = (view, names) => `${names[view.to_move]} to move`;

export function describe(event) {
  if (event.type === "Refused") return `${capitalised(event.reason)}.`;
  if (event.type !== "duel.Moved") return null;
  return `${event.player} ${event.legal ? "plays" : "tries"} ${event.move}.`;
}
