// This module draws the board of /play, with the buttons by which the user moves.

import { h } from "../dom.js";
import { recordOf, wantedPosition } from "./_state.js";
import { cellButtons } from "./cells.js";
import { moveButtons } from "./move-list.js";

/** @typedef {import("./_state.js").State} State */

/**
 * @param {State} state
 * @param {(move: string | number) => void} onMove
 */
export function stage(state, onMove) {
  const { game, match, owner, moves } = wantedPosition(state);
  const { position } = state;
  if (position?.owner !== owner) return h("div", { class: "playable" });
  const { view, board } = position;
  const names = match?.names ?? ["", ""];
  const canMove = match?.isMyTurn && position.moves === moves && !state.connectionTrouble;
  const legalMoves = canMove ? position.legal_moves : [];
  const buttons = () =>
    game.on_cells
      ? cellButtons(view, board.module.viewBox(view), names, legalMoves, onMove)
      : moveButtons(legalMoves, onMove);
  return h(
    "div",
    { class: "playable", key: owner },
    board.picture({ view, names, ending: match && endingOf(state, match) }),
    match && buttons(),
  );
}

/**
 * Return the players of the match that the board shows.
 * @param {State} state
 */
export function seatList(state) {
  const { match, owner } = wantedPosition(state);
  const { position } = state;
  if (!match || position?.owner !== owner) return null;
  const shown = { view: position.view, names: match.names, ending: endingOf(state, match) };
  return h("div", { key: "seats" }, position.board.seats(shown));
}

/**
 * Return a finished match as the API gives it. Until the API has it, nobody is marked as winner.
 * @param {State} state
 * @param {import("./_state.js").Match} match
 */
function endingOf(state, { ending, names }) {
  if (!ending) return null;
  return (
    recordOf(state)?.result ?? { status: "live", players: names.map((player) => ({ player })) }
  );
}
