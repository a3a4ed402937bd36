// This page shows one tournament. With `?projector=1`, it fills one dark screen in large type.

import { UserError } from "../_base/errors.js";
import { startPage } from "../_base/page.js";
import { games as knownGames, get } from "../api.js";
import { embed, h } from "../dom.js";
import { keepScrolling, projectedScores } from "../parts/_projector.js";
import { Gallery } from "../parts/gallery.js";
import { badge, card, empty, heading, here, query, tabs } from "../parts/layout.js";
import { bracket, round } from "../parts/pairings.js";
import { standings } from "../parts/standings.js";
import {
  FORMATS,
  clock,
  isOpen,
  nameOf,
  news,
  progress,
  remarks,
} from "../parts/tournament-words.js";

/** @typedef {{ id: string, games: Map<string, any>, tournament: any }} State */

const SHEETS = {
  standings: "Standings",
  "cross-table": "Cross table",
  matches: "Matches",
  entrants: "Entrants",
};
const UNRESPONSIVE_NOTE =
  "An unresponsive player has timed out three times in a row, and so gets no full turn time.";
const isProjected = Boolean(query.projector);
const gallery = new Gallery(new Map(), isProjected ? 6 : 8);

/**
 * @param {HTMLElement} main
 * @param {string} id
 */
export function show(main, id) {
  if (!/^\d{1,18}$/.test(id)) throw new UserError(`There is no tournament ${id}.`, 404);
  document.documentElement.classList.toggle("projector", isProjected);
  /** @type {import("../_base/page.js").Page<State>} */
  const page = startPage(main, {
    initial: { id },
    load,
    render,
    // A tournament that is over can still change, because the admin may void its matches.
    get refreshMs() {
      return page.state.tournament && !isOpen(page.state.tournament) ? 4000 : 1000;
    },
  });
  if (isProjected) {
    addEventListener("resize", () => page.set({}));
    keepScrolling();
  }
}

/** @param {State} state */
async function load(state) {
  const games = state.games ?? (await knownGames());
  const needsAll = !state.tournament || state.tournament.format === "knockout" || query.round;
  const rounds = needsAll ? "all" : isProjected ? "none" : "current";
  const tournament = await get(`/api/tournaments/${state.id}`, { rounds });
  /** @type {number[]} */
  const live = tournament.live_matches;
  gallery.games = games;
  await gallery.offer(live.map((id) => ({ id, game: tournament.game })));
  return { games, tournament };
}

/** @param {State} state */
function render({ games, tournament }) {
  const boards = embed(gallery.element);
  const top = header(tournament, games);
  if (isProjected) {
    const hasBoards = gallery.size > 0;
    const scores = projectedScores(tournament, hasBoards);
    return h("div", { class: `tournament ${hasBoards ? "with-boards" : ""}` }, top, scores, boards);
  }
  const table = card("Standings", standings(tournament));
  const isKnockout = tournament.format === "knockout";
  const unseen = tournament.live_matches.length > gallery.room;
  return h(
    "div",
    { class: "tournament" },
    top,
    isKnockout ? card(null, bracket(tournament)) : table,
    boards,
    unseen && h("p", { class: "muted" }, boardsNote(tournament)),
    remarksCard(tournament),
    isKnockout ? table : roundCard(tournament),
    downloads(tournament.id),
  );
}

/** @param {any} tournament */
const boardsNote = ({ live_matches }) =>
  `Showing ${gallery.room} of ${live_matches.length} running matches. A pairing links to its match.`;

/**
 * @param {any} tournament
 * @param {Map<string, any>} games
 */
function header(tournament, games) {
  const { status, game, format, turn_seconds } = tournament;
  const { done, total } = tournament.progress;
  const otherView = here({ projector: isProjected ? null : 1 });
  return h(
    "header",
    {},
    heading(
      nameOf(tournament, games),
      h(
        "p",
        { class: "figures" },
        badge(status),
        h("span", {}, `${games.get(game).title} · ${FORMATS[format]}`),
        turn_seconds && h("span", {}, clock(tournament)),
        h("span", {}, progress(tournament)),
        h("a", { class: "button", href: otherView }, isProjected ? "Leave" : "Projector view"),
      ),
    ),
    h("progress", { value: done, max: total || 1, "aria-label": "Matches decided" }),
    h("p", { class: `news ${status}`, role: "status" }, news(tournament)),
  );
}

/** @param {any} tournament */
function remarksCard(tournament) {
  const lines = remarks(tournament).map(([topic, names]) =>
    h(
      "p",
      { key: topic },
      h("b", {}, `${topic}: `),
      names.map((name, index) => [index > 0 && ", ", h("bdi", {}, name)]),
    ),
  );
  const hasUnresponsive = tournament.entrants.some(
    (/** @type {any} */ one) => one.state === "unresponsive",
  );
  const note = hasUnresponsive && h("p", { class: "muted" }, UNRESPONSIVE_NOTE);
  return lines.length > 0 && card("Attendance", h("div", { class: "remarks" }, lines), note);
}

/** @param {{ rounds: { number: number, pairings: any[] }[], progress: any }} tournament */
function roundCard(tournament) {
  const [rounds, latest] = [tournament.rounds, tournament.progress.round];
  const firstOpen = rounds.find(({ pairings }) =>
    pairings.some(({ status }) => status === "pending" || status === "playing"),
  );
  const chosen = Number(query.round) || firstOpen?.number || latest;
  const numbers = Array.from({ length: latest }, (_, index) => [index + 1, index + 1]);
  const shown = rounds.find((one) => one.number === chosen);
  return card(
    `Round ${chosen}`,
    (latest > 1 || !shown) && tabs("Round", numbers, chosen, (number) => here({ round: number })),
    shown ? round(tournament, shown.pairings) : empty("This round has no pairings."),
  );
}

/** @param {number} id */
const downloads = (id) =>
  h(
    "p",
    { class: "figures" },
    h("a", { href: `/api/tournaments/${id}/results.xlsx` }, "Download the workbook"),
    "Or as CSV:",
    Object.entries(SHEETS).map(([sheet, label]) =>
      h("a", { href: `/api/tournaments/${id}/${sheet}.csv` }, label),
    ),
  );
