// This module says what is going on at /play: whose turn it is, the clock, the result, what the
// user is waiting for, and who challenges them.

import { actionButton } from "../_base/actions.js";
import { errorNotice } from "../_base/errors.js";
import { growingListOf, listFooter } from "../_base/lists.js";
import { h } from "../dom.js";
import { card } from "../parts/layout.js";
import { duration, reason } from "../words.js";
import { isPlaying, recordOf } from "./_state.js";
import { seatList } from "./_stage.js";

/**
 * @typedef {import("./_state.js").State} State
 * @typedef {import("./_state.js").Match} Match
 * @typedef {import("./_session.js").Session} Session
 */

/** @type {Record<string, string>} */
const VERDICTS = { win: "You won", loss: "You lost", draw: "It is a draw" };
const UNANSWERED_MS = 10_000;
const CHALLENGES_SHOWN = 5;

/**
 * @param {State} state
 * @param {Session} session
 */
export function statusCard(state, session) {
  const { match } = state;
  const clock = { class: "clock", role: "timer", "aria-label": "Time left for this move" };
  return card(
    null,
    h(
      "div",
      { class: "turn", key: "turn" },
      h("p", { class: "status", role: "status", tabindex: -1 }, statusText(state)),
      h("span", clock, timeLeft(state)),
    ),
    errorNotice(state.error),
    seatList(state),
    match && !match.ending
      ? resignRow(match, session)
      : [withdrawRow(state, session), lastMatchLine(state), challengeList(state, session)],
  );
}

/** @param {State} state */
function statusText(state) {
  const { match, search, connectionTrouble } = state;
  if (connectionTrouble === "resuming") return "Connecting to your match again…";
  if (match && !match.ending) {
    return match.isMyTurn ? "Your move" : `${match.names[1 - match.seat]} is thinking…`;
  }
  if (search) return searchText(state, search);
  const result = showsResult(state) && resultText(state);
  if (result) return result;
  return connectionTrouble ? "You are offline. Press Play to reconnect." : "Choose your match";
}

/** @param {State} state */
const showsResult = ({ showsMatch, search }) => showsMatch && !search;

/**
 * @param {State} state
 * @param {import("./_state.js").Search} search
 */
function searchText({ name, now, abandonedSearch }, { kind, target, since }) {
  if (kind === "wait") return `${name} is online. Waiting for a challenge…`;
  if (kind === "queue") return `Waiting for someone to subscribe to ${target}…`;
  if (abandonedSearch === since) return `${target} left without accepting your challenge.`;
  if (now < since + UNANSWERED_MS) return `Waiting for ${target} to accept…`;
  return `${target} has not accepted. Not every program answers challenges.`;
}

/**
 * Return how the latest match ended, or null if that is not known.
 * @param {State} state
 */
function resultText(state) {
  const { match } = state;
  if (!match?.ending) return null;
  const stored = recordOf(state)?.result;
  const { verdict, comment } = match.ending;
  // The protocol has no word for an aborted match. It calls one a draw, or even a win.
  if (stored?.status === "aborted" || comment === "Match aborted") {
    const why = stored ? ` (${reason(stored.reason)})` : "";
    return `The match was aborted${why}. It does not count.`;
  }
  if (stored?.voided) return "The admin has voided the match. It does not count.";
  if (comment === "Client disconnected" && !stored) return "Your opponent's connection has ended.";
  if (verdict) return `${VERDICTS[verdict]}${comment && ` (${comment.toLowerCase()})`}.`;
  if (!stored) return null;
  const own = stored.players[match.seat].verdict;
  if (own === "loss" && stored.reason === "left") return "You lost, because you left the match.";
  return `${VERDICTS[own]} (${reason(stored.reason)}).`;
}

/**
 * Return a link to the latest match, and also its result unless the status line says that.
 * @param {State} state
 */
function lastMatchLine(state) {
  const { match } = state;
  if (!match) return null;
  const record = recordOf(state);
  const opponent = h("bdi", {}, match.names[1 - match.seat]);
  const text = resultText(state) ?? "This page lost its connection to that match.";
  const isRepeated = showsResult(state) && resultText(state);
  const linkText = record?.result ? "See the replay" : "See the match";
  return h(
    "p",
    { class: "last-match", key: "last match" },
    !isRepeated && [`Your last match was ${match.gameTitle} against `, opponent, `. ${text} `],
    record && h("a", { href: `/matches/${record.id}` }, linkText),
  );
}

/**
 * Return the time left on the clock that the server has set for this match.
 * @param {State} state
 */
function timeLeft(state) {
  const { match, now } = state;
  const record = recordOf(state);
  if (!match || !isPlaying(state) || !record || state.connectionTrouble) return null;
  const toMove = match.isMyTurn ? match.seat : 1 - match.seat;
  const isFirstMove = match.moves.length === toMove;
  const seconds = isFirstMove ? record.first_move_seconds?.[toMove] : record.turn_seconds;
  return seconds ? duration(match.turnStartedAt + seconds * 1000 - now + 999) : null;
}

/**
 * @param {Match} match
 * @param {Session} session
 */
const resignRow = ({ number, names, seat }, session) =>
  h(
    "div",
    { class: "during", key: "resign" },
    h("span", { class: "muted keys" }, "Keys: the arrows choose, and Enter plays."),
    actionButton({
      label: "Resign",
      confirm: {
        title: "Resign this match?",
        text: `${names[1 - seat]} wins, and the result counts. The clock runs while you decide.`,
        confirmLabel: "Resign",
        cancelLabel: "Play on",
      },
      run: () => session.resign(number),
    }),
  );

/**
 * @param {State} state
 * @param {Session} session
 */
function withdrawRow({ search, abandonedSearch }, session) {
  if (!search || search.kind === "wait" || search.since === abandonedSearch) return null;
  const label = search.kind === "queue" ? "Stop waiting" : "Withdraw the challenge";
  const button = actionButton({ label, run: () => session.withdraw() });
  return h("div", { class: "during", key: "withdraw" }, button);
}

/**
 * @param {State} state
 * @param {Session} session
 */
function challengeList({ challenges, offer }, session) {
  const list = growingListOf("challenges", challenges, CHALLENGES_SHOWN);
  const rows = list.rows.map((challenge) => {
    const { CHALLENGER, CHALLENGENUMBER, GAMETYPE, TURNTIME } = challenge;
    const clock = `${TURNTIME ?? offer.default_turn_seconds} s for each move`;
    return h(
      "div",
      { class: "notice during challenge", role: "status", key: CHALLENGENUMBER },
      h("span", {}, h("bdi", {}, CHALLENGER), ` challenges you to ${GAMETYPE}, with ${clock}.`),
      actionButton({ label: "Accept", run: () => session.accept(challenge) }),
    );
  });
  return [rows, listFooter(list, "challenges")];
}
