// This module turns the frames of a replay, as the API gives them, into steps to show.

import { result } from "../words.js";

/**
 * @typedef {object} Step
 * @property {any} view
 * @property {string[]} names
 * @property {number} atMs The time since the start of the match.
 * @property {string[]} lines What happened in this step, in sentences.
 */

/**
 * Return the steps of a replay. The last one also says the result, if `ending` is given.
 * @param {any[]} frames
 * @param {any} module The game's module from boards/.
 * @param {any} [ending] The match, if the frames reach its end.
 */
export function timeline(frames, module, ending) {
  /** @type {Step[]} */
  const steps = [];
  let view = {};
  /** @type {string[]} */
  let names = [];
  for (const frame of frames) {
    const [before, namesBefore] = [view, names];
    view = { ...view, ...frame.changes };
    names = frame.names ?? names;
    const events = [frame.cause, ...frame.events.map((/** @type {any} */ told) => told.event)];
    /** @type {{ view: any, events: any[] }[]} */
    const parts = module.split?.(before, view, events, names) ?? [{ view, events }];
    parts.forEach((part, index) => {
      const context = { view: part.view, names, seat: frame.seat };
      const described = part.events.map((event) => module.describe(event, context));
      const cause = index === 0 && describeCause(frame, names, namesBefore);
      const lines = [cause, ...described].filter(Boolean);
      steps.push({ view: part.view, names, atMs: frame.at_ms, lines });
    });
  }
  if (ending) steps.at(-1)?.lines.push(`Result: ${result(ending)}.`);
  return steps;
}

/**
 * Return a sentence for a cause that means the same in every game.
 * @param {{ cause: { type: string }, seat: number }} frame
 * @param {string[]} names
 * @param {string[]} namesBefore
 */
function describeCause({ cause, seat }, names, namesBefore) {
  return {
    "duel.Forfeit": `${names[seat]} resigns.`,
    "match.Start": "The match begins.",
    "match.TimeOut": "Time runs out.",
    "match.Leave": `${names[seat]} leaves.`,
    "match.Join": `${names[seat]} takes the seat of ${namesBefore[seat]}.`,
    "match.Rename": `${namesBefore[seat]} is now called ${names[seat]}.`,
    "match.Abort": "The match is aborted.",
  }[cause.type];
}
