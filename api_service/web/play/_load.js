// This module asks the HTTP API for what the lines of the protocol do not say: the position and its
// legal moves, the match's id and clock, and how the match was recorded. The page knows no rules.

import { userErrorOrThrow } from "../_base/errors.js";
import { loadGrowingList } from "../_base/lists.js";
import { get } from "../api.js";
import { Board, boardModule } from "../parts/board.js";
import { namesIn } from "../words.js";
import { isPlaying, recordOf, wantedPosition } from "./_state.js";

/** @typedef {import("./_state.js").State} State */

const ONLINE_LIST_LAG_MS = 1500;

/**
 * Return the changes to the state. A running match needs no offer and no list of who is online.
 * @param {State} before
 * @returns {Promise<Partial<State>>}
 */
export async function load(before) {
  const offer = isPlaying(before) && before.offer ? before.offer : await get("/api/play");
  const state = { ...before, offer };
  const [position, record, lobby, guests] = await Promise.all([
    loadPosition(state),
    loadRecord(state),
    isPlaying(state) ? {} : loadLobby(state),
    state.guests === undefined ? loadGuestRule() : {},
  ]);
  return { offer, position, record, ...lobby, ...guests };
}

/**
 * Return how the server treats guests. The page must work without that while the database is down.
 * @returns {Promise<Pick<State, "guests">>}
 */
export const loadGuestRule = () =>
  get("/api/play/guests").catch((thrown) => {
    if (!userErrorOrThrow(thrown).isOutage) throw thrown;
    return { guests: null };
  });

/** @param {State} state */
async function loadLobby({ offer, search, abandonedSearch }) {
  const askedAt = Date.now();
  const { rows } = await loadGrowingList(
    "/api/online",
    { realm: offer.realm },
    "players",
    Infinity,
  );
  // The protocol drops a challenge without a word when its target leaves.
  const hasTargetLeft =
    search?.kind === "challenge" &&
    askedAt > search.since + ONLINE_LIST_LAG_MS &&
    !rows.some(({ player }) => player === search.target);
  return { online: rows, abandonedSearch: hasTargetLeft ? search.since : abandonedSearch };
}

/**
 * @param {State} state
 * @returns {Promise<State["position"]>}
 */
async function loadPosition(state) {
  const { game, owner, moves } = wantedPosition(state);
  if (!game) return null;
  const known = state.position?.owner === owner ? state.position : null;
  if (known?.moves === moves) return known;
  const [board, answer] = await Promise.all([
    known?.board ?? boardModule(game.id).then((module) => new Board(module)),
    get("/api/play/position", { game: game.id, moves }),
  ]);
  return { ...answer, owner, moves, board };
}

/**
 * Return the best record that can be had now. The board must not wait for a missing one.
 * @param {State} state
 * @returns {Promise<State["record"]>}
 */
async function loadRecord(state) {
  const { match } = state;
  let record = recordOf(state);
  if (!match || record?.result) return state.record;
  try {
    record ??= await findRecord(match, state.record?.id ?? 0);
    const mayBeOver = match.ending || state.connectionTrouble;
    if (record && mayBeOver) record = { ...record, result: await loadResult(record.id) };
  } catch (thrown) {
    const error = userErrorOrThrow(thrown);
    if (!error.isOutage && error.status !== 404) throw error;
  }
  return record ?? state.record;
}

/**
 * Find a match by its players, because the protocol does not give its id.
 * @param {import("./_state.js").Match} match
 * @param {number} previousId The id of this tab's match before it. Ids rise with time.
 */
async function findRecord({ number, names, seat, gameTitle, ending }, previousId) {
  const query = { game: gameTitle, player: names[seat] };
  /** @type {(id: number, players: string[]) => boolean} */
  const fits = (id, players) => id > previousId && players.join() === names.join();
  if (!ending) {
    const running = await get("/api/play/match", query);
    return fits(running.id, running.players) ? { ...running, number } : null;
  }
  const [latest] = (await get("/api/matches", { ...query, limit: 1 })).matches;
  return latest && fits(latest.id, namesIn(latest)) ? { id: latest.id, number } : null;
}

/**
 * Return a stored match with its legal moves, or null if the match is still running.
 * @param {number} id
 */
async function loadResult(id) {
  /** @type {{ events: { event: any }[], status: string }} */
  const { events, ...match } = await get(`/api/matches/${id}`);
  if (match.status === "live") return null;
  const moved = events.filter(({ event }) => event.type === "duel.Moved" && event.legal);
  return { ...match, moves: events.length ? moved.map(({ event }) => event.move) : undefined };
}
