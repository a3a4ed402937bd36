// This module fits a tournament's standings or bracket on the projector's screen.
//
// It lists the possible layouts from the richest to the plainest, and takes the first one that
// fits in type that a class can read. If none fits, the last one scrolls by itself. A layout's size
// is an estimate in em, so that it can be chosen before anything is drawn.

import { h } from "../dom.js";
import { table } from "./layout.js";
import { bracket, noteOn, placesIn, round, roundName } from "./pairings.js";
import { POINTS, RANK, RESULTS, crossColumns, notesOf } from "./standings.js";

/**
 * @typedef {{ width: number, height: number, draw: () => import("../dom.js").Child }} Layout
 * @typedef {import("./pairings.js").NameToText} NameToText
 * @typedef {import("./layout.js").Column} Column
 */

const MIN_FONT_PX = 14;
const MAX_NAME_LENGTH = 28;
const MAX_IN_CROSS_TABLE = 16;
const LETTER_EM = 0.62; // This is the mean width of a letter in a wide font.
const NOTE_LETTER_EM = 0.46;
const SCROLL_EVERY_MS = 8000;
/** @type {[string, string, (row: any) => number][]} Each has a mark, its meaning and its count. */
const MARKS = [
  ["A", "rounds missed by absence", (row) => row.absences],
  ["B", "byes", (row) => row.byes],
  ["W+", "walkovers won", (row) => row.walkovers_won],
  ["W−", "walkovers lost by absence or withdrawal", (row) => row.walkovers_lost],
  ["T", "wins on time", (row) => row.wins_on_time],
  ["V", "voided, but counted", (row) => row.voided - row.removed],
  ["X", "voided and not counted", (row) => row.removed],
];

/**
 * Return the card with the standings or the bracket.
 * @param {any} tournament
 * @param {boolean} hasBoards Whether live boards take a part of the screen's width.
 */
export function projectedScores(tournament, hasBoards) {
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const width = (innerWidth - 4.5 * rem) * (hasBoards ? 0.64 : 1) - 2.6 * rem;
  // The header's height depends on how its text wraps, so the previous drawing is measured.
  const header = document.querySelector(".tournament > header")?.clientHeight ?? 7 * rem;
  const height = innerHeight - header - 6.5 * rem;
  const smallest = Math.max(MIN_FONT_PX, innerHeight / 60);
  const fontFor = (/** @type {Layout} */ one) => Math.min(width / one.width, height / one.height);

  const textOf = shortNames(tournament.players);
  const nameEm = longest(tournament.players.map(textOf)) * LETTER_EM;
  const layoutsOf = tournament.format === "knockout" ? bracketLayouts : standingsLayouts;
  const layouts = layoutsOf(tournament, textOf, nameEm, width / smallest);
  const layout = layouts.find((one) => fontFor(one) >= smallest) ?? layouts[layouts.length - 1];
  const fontPx = Math.max(smallest, Math.min(fontFor(layout), 1.6 * rem));
  const style = `font-size: ${fontPx.toFixed(1)}px`;
  return h("section", { class: "card scores", style }, layout.draw());
}

/** Scroll the scores by one screen every few seconds, if they are too long for the screen. */
export function keepScrolling() {
  setInterval(() => {
    const scores = document.querySelector(".scores");
    if (!scores) return;
    const { scrollTop, clientHeight, scrollHeight } = scores;
    const isAtEnd = scrollTop + clientHeight >= scrollHeight - 2;
    scores.scrollTo({ top: isAtEnd ? 0 : scrollTop + 0.8 * clientHeight, behavior: "smooth" });
  }, SCROLL_EVERY_MS);
}

/** @param {string[]} texts */
const longest = (texts) => Math.max(0, ...texts.map((text) => [...text].length));

/**
 * Return a function that cuts the middle out of a very long name. If two names become the same,
 * each gets its seed.
 * @param {string[]} names All players, in the order of seeding.
 * @returns {NameToText}
 */
function shortNames(names) {
  const half = MAX_NAME_LENGTH / 2;
  const cut = names.map((name) => {
    const letters = [...name];
    if (letters.length <= MAX_NAME_LENGTH) return name;
    return [...letters.slice(0, half - 1), "…", ...letters.slice(-half)].join("");
  });
  const isShared = (/** @type {string} */ text) => cut.indexOf(text) !== cut.lastIndexOf(text);
  const texts = new Map(
    cut.map((text, index) => [names[index], isShared(text) ? `${text} #${index + 1}` : text]),
  );
  return (name) => texts.get(name) ?? name;
}

/** @param {string} text */
const legend = (text) => text && h("p", { class: "legend" }, text);

/**
 * Return the layouts of a knockout. Each of them shows the round that is being played.
 * @param {any} tournament
 * @param {NameToText} textOf
 * @param {number} nameEm
 * @param {number} roomEm The width of the card, in the smallest type.
 * @returns {Layout[]}
 */
function bracketLayouts(tournament, textOf, nameEm, roomEm) {
  const { round: current, rounds } = tournament.progress;
  const places = (/** @type {number} */ number) => placesIn(tournament, number).filter(Boolean);
  /** @param {number} number */
  function boxEm(number) {
    const hasWord = places(number).some(
      (one) => one.waiting_for.length || one.players.some((/** @type {any} */ seat) => seat.absent),
    );
    return Math.max(11, nameEm + (hasWord ? 7.5 : 3.5));
  }
  /** @param {number} number */
  function rowEm(number) {
    const noteEm = longest(places(number).map(noteOn)) * NOTE_LETTER_EM;
    return 3.2 + Math.ceil(noteEm / (boxEm(number) - 1.2));
  }

  /** @type {Layout[]} */
  const layouts = [];
  for (let depth = rounds; depth > 0; depth--) {
    const first = Math.max(1, Math.min(current, rounds - depth + 1));
    const last = first + depth - 1;
    const numbers = Array.from({ length: depth }, (_, index) => first + index);
    const hidden = first > 1 ? "The earlier rounds are on the tournament's page." : "";
    layouts.push({
      width: numbers.reduce((sum, number) => sum + (number > current ? 6.5 : boxEm(number) + 1), 0),
      height: Math.max(...numbers.map((n) => 2 ** (rounds - n) * rowEm(n))) + (hidden ? 3.6 : 2),
      draw: () => [bracket(tournament, { first, last, textOf }), legend(hidden)],
    });
  }
  const columns = Math.max(1, Math.floor(roomEm / (boxEm(current) + 0.5)));
  const drawGrid = () => [
    h("h3", {}, roundName(tournament, current)),
    h("div", { style: `--columns: ${columns}` }, round(tournament, places(current), textOf)),
  ];
  const height = Math.ceil(places(current).length / columns) * (rowEm(current) + 0.2) + 2;
  return [...layouts, { width: columns * (boxEm(current) + 0.5), height, draw: drawGrid }];
}

/** @param {any} row */
function marksOf(row) {
  const marks = MARKS.map(([mark, , countOf]) => countOf(row) > 0 && `${mark}${countOf(row)}`);
  return [row.withdrawn && "withdrawn", ...marks].filter(Boolean).join(" ");
}

/**
 * Return the layouts of a table of standings. Its notes are words, or else marks with a legend.
 * @param {any} tournament
 * @param {NameToText} textOf
 * @param {number} nameEm
 * @param {number} roomEm The width of the card, in the smallest type.
 * @returns {Layout[]}
 */
function standingsLayouts(tournament, textOf, nameEm, roomEm) {
  /** @type {any[]} */
  const rows = tournament.standings;
  const meanings = MARKS.filter(([, , countOf]) => rows.some(countOf))
    .map(([mark, meaning]) => `${mark} = ${meaning}`)
    .join(" · ");
  /** @type {Column} */
  const name = ["Player", ({ player }) => h("bdi", { title: player }, textOf(player))];

  /**
   * @param {(row: any) => string} noteOf
   * @param {Column[]} more The columns between the points and the notes.
   * @param {number} tables How many tables stand side by side.
   * @returns {Layout}
   */
  function layout(noteOf, more, tables = 1) {
    const noteEm = longest(rows.map(noteOf)) * (noteOf === marksOf ? LETTER_EM : NOTE_LETTER_EM);
    /** @type {Column[]} */
    const notes = noteEm ? [["Notes", noteOf, "notes"]] : [];
    const columns = [RANK, name, POINTS, ...more, ...notes];
    const footer = noteOf === marksOf ? meanings : "";
    const each = Math.ceil(rows.length / tables);
    const part = (/** @type {number} */ n) => rows.slice(n * each, (n + 1) * each);
    const drawTables = () =>
      Array.from({ length: tables }, (_, n) => table(columns, part(n), (row) => row.seed));
    return {
      width: tables * (9 + nameEm + 2.2 * more.length + (noteEm && Math.max(4, noteEm + 1))),
      height: (each + 1) * 1.9 + (footer ? 3 : 0),
      draw: () => [h("div", { class: "standings" }, drawTables()), legend(footer)],
    };
  }

  const full = rows.length <= MAX_IN_CROSS_TABLE ? [...RESULTS, ...crossColumns(tournament)] : null;
  const mostTables = Math.max(1, Math.floor(roomEm / layout(marksOf, []).width));
  return [
    ...(full ? [layout(notesOf, full), layout(marksOf, full)] : []),
    layout(notesOf, RESULTS),
    layout(marksOf, RESULTS),
    ...Array.from({ length: mostTables }, (_, index) => layout(marksOf, [], index + 1)),
  ];
}
