// This page shows a match's live board, which turns into the replay when the match ends.

import { UserError, userErrorOrThrow } from "../_base/errors.js";
import { retryDuringOutage } from "../_base/outage.js";
import { startPage } from "../_base/page.js";
import { get, games as knownGames } from "../api.js";
import { h } from "../dom.js";
import { follow } from "../live.js";
import { addressesCard, loadAddresses } from "../parts/_addresses.js";
import { Board, animated, boardModule } from "../parts/board.js";
import { badge, card, heading, time } from "../parts/layout.js";
import { ReplayControls, replayLog, shownStep, stepInAddress } from "../parts/replay.js";
import { timeline } from "../parts/timeline.js";
import { namesIn, result } from "../words.js";

/**
 * @typedef {object} MatchState
 * @property {Map<string, any>} games
 * @property {any} match
 * @property {Board} board
 * @property {import("../parts/board.js").Position} [live] The latest position of the live stream.
 * @property {boolean} hasReplay Whether the server has answered the request for the replay.
 * @property {keyof typeof STOPS | null} stopped Why the replay ends before the match did.
 * @property {import("../parts/_addresses.js").Addresses | null} addresses
 * @typedef {MatchState & import("../parts/replay.js").Playback} State
 */

const STOPS = {
  not_installed: "This game is no longer installed, so its replay cannot be shown.",
  rules_changed: "The rules have been corrected since this match, so its replay stops early.",
  too_long: "This match was longer than the limit on replays, so its replay stops early.",
  lost: "The moves of this match were lost, so it has no replay.",
  pruned: "This replay was dropped to save space. The result is kept.",
  erased: "This replay was dropped when a name in it was erased.",
};

/**
 * @param {HTMLElement} main
 * @param {string} id
 */
export function show(main, id) {
  let isFollowing = false;
  /** @type {Partial<State>} */
  const initial = { steps: [], step: stepInAddress(), isPlaying: false, speed: 1 };
  /** @type {import("../_base/page.js").Page<State>} */
  const page = startPage(main, {
    initial,
    load: async (state) => ({
      games: await knownGames(),
      ...(await load(id, state, watch)),
      addresses: await loadAddresses(id, state.addresses),
    }),
    render: (state) => render(state, controls),
    isFinal: (state) => state.hasReplay,
    refreshMs: 4000,
  });
  const controls = new ReplayControls(page);

  function watch() {
    if (isFollowing) return;
    isFollowing = true;
    /** @type {Promise<ReturnType<typeof animated>> | undefined} */
    let showing;
    follow(Number(id), async (update) => {
      isFollowing = Boolean(update.match);
      if (!update.match) return;
      showing ??= showUpdates(page, update.match.game);
      (await showing)(update);
    });
  }
}

/**
 * Return a function that puts the updates of the live stream into the page's state.
 * @param {import("../_base/page.js").Page<State>} page
 * @param {string} game
 */
async function showUpdates(page, game) {
  const module = await retryDuringOutage(() => boardModule(game));
  return animated(module, (live, match) => {
    if (page.state.hasReplay) return;
    const isFirst = !page.state.live;
    page.set({ live, match, board: page.state.board ?? new Board(module) });
    if (isFirst || live.ending) page.refresh();
  });
}

/**
 * @param {string} id
 * @param {State} state
 * @param {() => void} watch Starts the live stream.
 * @returns {Promise<Partial<State>>}
 */
async function load(id, state, watch) {
  if (state.hasReplay) return {};
  if (state.live && !state.live.ending) {
    // The stream only stands still when Redis is away. This request brings up the notice.
    await get("/api/matches", { status: "live", limit: 1 });
    return {};
  }
  try {
    return await loadReplay(id, state.board);
  } catch (thrown) {
    const error = userErrorOrThrow(thrown);
    if (error.status === 422) throw new UserError(`There is no match ${id}.`, 404);
    if (error.isOutage) watch(); // A running match can be watched without the database.
    if (error.status !== 404) throw error;
  }
  const match = await get(`/api/matches/${id}`);
  if (match.status !== "live") return loadReplay(id, state.board);
  const board = state.board ?? new Board(await boardModule(match.game));
  watch();
  return { match, board };
}

/**
 * @param {string} id
 * @param {Board} [known]
 * @returns {Promise<Partial<State>>}
 */
async function loadReplay(id, known) {
  const { match, frames, stopped } = await get(`/api/matches/${id}/replay`);
  const board = known ?? new Board(await boardModule(match.game));
  const steps = timeline(frames, board.module, stopped ? null : match);
  return { match, board, steps, stopped, hasReplay: true };
}

/**
 * @param {State} state
 * @returns {import("../parts/board.js").Position}
 */
function positionOf(state) {
  const { match, steps, stopped, live, hasReplay } = state;
  if (!hasReplay) return live ?? { view: match.view, names: namesIn(match) };
  const { season } = match;
  if (!steps.length) return { view: null, names: namesIn(match), ending: match, season };
  const step = shownStep(state);
  return { ...steps[step], season, ending: step === steps.length - 1 && !stopped ? match : null };
}

/**
 * @param {State} state
 * @param {ReplayControls} controls
 */
function render(state, controls) {
  const { games, match, board, steps, stopped } = state;
  const position = positionOf(state);
  const hasSteps = steps.length > 0;
  const stage = [
    stopped &&
      h("p", { class: "notice" }, STOPS[stopped], hasSteps && ` Result: ${result(match)}.`),
    board.picture(position),
    hasSteps && controls.render(),
  ];
  const keys = "Keys: ← and → go one step, Home and End jump, and Space plays.";
  const side = [
    card(null, h("p", { class: "status" }, board.statusText(position)), board.seats(position)),
    hasSteps && card("What happened", replayLog(state), h("p", { class: "muted keys" }, keys)),
    state.addresses && addressesCard(state.addresses),
  ];
  return [
    heading(games.get(match.game).title, facts(match)),
    h(
      "div",
      { class: "columns match" },
      h("div", { class: "stage" }, stage),
      h("div", { class: "stack" }, side),
    ),
  ];
}

/** @param {any} match */
const facts = ({ status, voided, label, tournament, started_at }) =>
  h(
    "p",
    { class: "figures" },
    badge(status === "live" ? "live" : "replay"),
    status === "aborted" && badge("aborted"),
    voided && badge("voided"),
    label && h("bdi", {}, label),
    tournament && h("a", { href: `/tournaments/${tournament}` }, "Tournament"),
    time(started_at),
  );
