// This module defines the state of /play, and how the server's lines change it.

/**
 * @typedef {object} Match What the server's lines have said about a match.
 * @property {number} number It counts the matches of this tab from 1.
 * @property {string} gameTitle
 * @property {string[]} names The players, by seat.
 * @property {number} seat The user's seat.
 * @property {string[]} moves
 * @property {boolean} isMyTurn
 * @property {number} turnStartedAt
 * @property {{ verdict: string | null, comment: string } | null} ending It is null while the match
 *   runs. The verdict is null if the connection was lost before the end.
 */

/**
 * @typedef {object} MatchRecord What the HTTP API has said about a match.
 * @property {number} number The `number` of that match.
 * @property {number} id
 * @property {number | null} [turn_seconds]
 * @property {(number | null)[]} [first_move_seconds] This has one limit for each seat.
 * @property {any} [result] The stored match, once it is over.
 */

/**
 * @typedef {object} Search How the user is looking for a match.
 * @property {"challenge" | "queue" | "wait"} kind
 * @property {string} target The challenged player, or the title of the subscribed game.
 * @property {number} since
 */

/**
 * @typedef {object} ShownPosition
 * @property {string} owner This text says which match the position belongs to. It has the game's id
 *   and the match's number, which is 0 for a preview.
 * @property {string} moves The moves that lead to the position, with commas.
 * @property {any} view
 * @property {string[]} legal_moves
 * @property {import("../parts/board.js").Board} board
 */

/**
 * @typedef {object} State
 * @property {any} offer The games and levels that the server offers, from `GET /api/play`.
 * @property {{ player: string, match: number | null }[]} online
 * @property {number | null} abandonedSearch The `since` of a challenge whose target has left.
 * @property {MatchRecord | null} record
 * @property {ShownPosition | null} position
 * @property {"rated" | "unrated" | "refused" | null} [guests] It is null if there are no teams.
 * @property {string | null} name The user's name, while they are logged in. A team's secret
 *   key is never part of it.
 * @property {Search | null} search How the user is looking for an opponent, if they are.
 * @property {Record<string, string>[]} challenges The open challenges to the user, newest first.
 * @property {Match | null} match The running match, or else the latest one.
 * @property {boolean} showsMatch Whether the board shows `match`. If not, it shows the starting
 *   position of the chosen game.
 * @property {"offline" | "resuming" | null} connectionTrouble
 * @property {string | undefined} gameId The game that is chosen in the form.
 * @property {string} opponent The value of the opponent that is chosen in the form.
 * @property {string | null} error
 * @property {number} pressedAt When the user last pressed Play or Accept.
 * @property {number} now
 */

const VERDICTS = ["WIN", "LOSS", "DRAW"];

/** @param {State} state */
export const isPlaying = ({ match }) => match !== null && !match.ending;

/**
 * Return the record of the state's match, or null if the API has not found that match yet.
 * @param {State} state
 */
export const recordOf = ({ match, record }) => (record?.number === match?.number ? record : null);

/**
 * Return the game that is chosen in the form.
 * @param {Pick<State, "offer" | "gameId">} state
 */
export const chosenGame = ({ offer, gameId }) =>
  offer.games.find((/** @type {any} */ game) => game.id === gameId) ?? offer.games[0];

/**
 * Return the game, the match and the moves that the board should show.
 * @param {State} state
 */
export function wantedPosition(state) {
  const title = state.showsMatch && state.match?.gameTitle;
  const played = state.offer.games.find((/** @type {any} */ game) => game.title === title);
  const [game, match] = played ? [played, state.match] : [chosenGame(state), null];
  const moves = match ? (storedMoves(state) ?? match.moves) : [];
  return { game, match, owner: `${game?.id} ${match?.number ?? 0}`, moves: moves.join() };
}

/**
 * Return the moves that the server has stored, if this tab may have missed some.
 * @param {State} state
 * @returns {string[] | undefined}
 */
function storedMoves(state) {
  return state.match?.ending?.verdict === null ? recordOf(state)?.result?.moves : undefined;
}

/**
 * Return the changes that a line from the server makes to the state.
 * @param {State} state
 * @param {import("./client.js").GameEvent} event
 * @param {number} now
 * @returns {Partial<State>}
 */
export function afterEvent({ match, challenges, name }, { kind, fields }, now) {
  if (kind === "CHALLENGE") return { challenges: [fields, ...challenges] };
  if (kind === "CHALLENGE CANCELLED") return withoutChallenge(challenges, fields);
  if (kind === "MATCH") {
    const started = newMatch((match?.number ?? 0) + 1, name ?? "", fields, now);
    return { match: started, showsMatch: true, search: null, error: null, now };
  }
  if (!match) return {};
  if (kind === "MOVE" && !fields.DETAILS) {
    const moves = [...match.moves, fields.MOVE];
    return { match: { ...match, moves, isMyTurn: false, turnStartedAt: now }, now };
  }
  if (kind === "YOURTURN") return { match: { ...match, isMyTurn: true } };
  if (!VERDICTS.includes(kind)) return {};
  const ending = { verdict: kind.toLowerCase(), comment: fields.COMMENT };
  return { match: { ...match, isMyTurn: false, ending } };
}

/**
 * @param {State["challenges"]} challenges
 * @param {Record<string, string>} gone
 */
export const withoutChallenge = (challenges, { CHALLENGENUMBER }) => ({
  challenges: challenges.filter((one) => one.CHALLENGENUMBER !== CHALLENGENUMBER),
});

/**
 * @param {number} number
 * @param {string} name
 * @param {Record<string, string>} fields
 * @param {number} now
 * @returns {Match}
 */
function newMatch(number, name, { GAMETYPE, OPPONENT, PLAYERTOMOVE }, now) {
  const seat = PLAYERTOMOVE === OPPONENT ? 1 : 0;
  return {
    number,
    gameTitle: GAMETYPE,
    names: seat ? [OPPONENT, name] : [name, OPPONENT],
    seat,
    moves: [],
    isMyTurn: false,
    turnStartedAt: now,
    ending: null,
  };
}
