// This module loads a team's lines from the server, and writes them as text.

import { get } from "../api.js";

/**
 * @typedef {object} Line
 * @property {string} at
 * @property {string} realm
 * @property {number} connection
 * @property {number | null} match
 * @property {"client" | "server" | "note"} sender
 * @property {string} text
 * @property {string | null} reason
 */

/**
 * @typedef {object} Traffic The lines that the page has. Each has a number, which never changes.
 * @property {Line[]} lines
 * @property {number} start The number of the first of `lines`.
 * @property {string} cursor
 * @property {boolean} hasEarlier Whether the server had earlier lines when the page was opened.
 * @property {string | null} deletedUntil The server has deleted the lines up to this moment.
 */

const PATH = "/api/team/traffic";
const OLDEST = "0-0.0";
const LINES_PER_REQUEST = 5000;
const MAX_LINES = 20_000;
const GAP = "Some lines may be missing here. The server deleted them before this page got them.";
export const ARROWS = { client: "→", server: "←", note: "#" };

/**
 * Return the traffic with the lines that have come since. A match is loaded from its first line,
 * and otherwise only the latest lines are loaded.
 * @param {Traffic | undefined} before
 * @param {string | null} match
 * @param {number | null} firstNeeded The user is reading this line, so it must stay.
 * @returns {Promise<Traffic>}
 */
export async function loadTraffic(before, match, firstNeeded) {
  let traffic = before;
  for (;;) {
    if (traffic && firstNeeded !== null && endOf(traffic) - firstNeeded > MAX_LINES) return traffic;
    const after = traffic?.cursor ?? (match ? OLDEST : null);
    const answer = await get(PATH, { match, after, limit: LINES_PER_REQUEST });
    const lines = [...(traffic?.lines ?? []), ...linesOf(answer)];
    const start = traffic?.start ?? 0;
    const unneeded = Math.min(lines.length - MAX_LINES, (firstNeeded ?? Infinity) - start);
    const dropped = Math.max(0, unneeded);
    traffic = {
      lines: lines.slice(dropped),
      start: start + dropped,
      cursor: answer.cursor,
      hasEarlier: traffic?.hasEarlier || answer.has_earlier || dropped > 0,
      deletedUntil: answer.deleted_until,
    };
    if (!answer.has_more) return traffic;
  }
}

/**
 * Return all lines that the server keeps.
 * @param {string | null} match
 */
export async function loadAllLines(match) {
  /** @type {Line[][]} */
  const parts = [];
  let answer = { cursor: OLDEST, has_more: true, has_gap: false, lines: [] };
  while (answer.has_more) {
    answer = await get(PATH, { match, after: answer.cursor, limit: LINES_PER_REQUEST });
    parts.push(linesOf(answer));
  }
  return parts.flat();
}

/**
 * @param {{ lines: Line[], has_gap: boolean }} answer
 * @returns {Line[]}
 */
function linesOf({ lines, has_gap }) {
  if (!has_gap || !lines.length) return lines;
  return [{ ...lines[0], sender: "note", text: GAP, reason: null }, ...lines];
}

/**
 * Return the number that the next line will get.
 * @param {Traffic} traffic
 */
export const endOf = ({ start, lines }) => start + lines.length;

/**
 * Return the local time of a line, with milliseconds.
 * @param {Line} line
 */
export function timeOf({ at }) {
  const date = new Date(at);
  return `${date.toTimeString().slice(0, 8)}.${String(date.getMilliseconds()).padStart(3, "0")}`;
}

/**
 * Return true if a line belongs to another connection or another day than the line before it.
 * @param {Line} line
 * @param {Line | undefined} previous
 */
export const startsSection = (line, previous) =>
  line.connection !== previous?.connection || dayOf(line) !== dayOf(previous);

/**
 * Return a text such as "Hanze, connection 4, Mon Jan 05 2026".
 * @param {Line} line
 * @param {Map<string, string>} realms The title of each protocol, by its name.
 */
export const sectionTitle = (line, realms) =>
  `${realms.get(line.realm) ?? line.realm}, connection ${line.connection}, ${dayOf(line)}`;

/** @param {Line} line */
const dayOf = ({ at }) => new Date(at).toDateString();

/**
 * Return the lines as the text of a log file.
 * @param {Line[]} lines
 * @param {Map<string, string>} realms
 */
export function asText(lines, realms) {
  const rows = lines.flatMap((line, index) => [
    startsSection(line, lines[index - 1]) && `# ${sectionTitle(line, realms)}`,
    `${timeOf(line)} ${ARROWS[line.sender]} ${line.text}`,
    line.reason && `${timeOf(line)} # Refused: ${line.reason}`,
  ]);
  return `${rows.filter(Boolean).join("\n")}\n`;
}
