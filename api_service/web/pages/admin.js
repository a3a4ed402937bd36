// This page lets the teacher run tournaments, manage players, teams and bots, and correct results.

import { outcomeNotice } from "../_base/actions.js";
import { loadGrowingList } from "../_base/lists.js";
import { signOut, startPage } from "../_base/page.js";
import { connectionsCard, loadConnections } from "../admin/_connections.js";
import { correctionsCard } from "../admin/_corrections.js";
import { runningMatchesCard } from "../admin/_running-matches.js";
import { seasonCard } from "../admin/_season.js";
import { spaceCard } from "../admin/_space.js";
import { loadTeams } from "../admin/_team-list.js";
import { teamsCard } from "../admin/_teams.js";
import { tournamentsCard } from "../admin/_tournaments.js";
import { botsCard } from "../admin/bots.js";
import { entrantsCard, guessAlerts } from "../admin/entrants.js";
import { newTournamentCard } from "../admin/new-tournament.js";
import { settingsCard } from "../admin/settings.js";
import { games as knownGames, get } from "../api.js";
import { h } from "../dom.js";
import { heading } from "../parts/layout.js";
import { isOpen } from "../parts/tournament-words.js";

/** @typedef {import("../admin/_fields.js").State} State */

const VOIDED_ROWS = 20;

/** @param {HTMLElement} main */
export function show(main) {
  startPage(main, { initial: { chosen: {} }, load, render, needsToken: true });
}

/**
 * @param {State} state
 * @returns {Promise<Partial<State>>}
 */
async function load(state) {
  const settings = await get("/api/admin/settings"); // This fails early if the token is wrong.
  const [games, levels, tournaments, matches, connections, bots, seasons, backlog, voided, space] =
    await Promise.all([
      knownGames(),
      state.levels ?? get("/api/levels"),
      loadOpenTournaments(settings.length),
      loadGrowingList("/api/matches", { status: "live" }, "matches"),
      loadConnections(),
      get("/api/admin/bots"),
      get("/api/seasons"),
      get("/api/admin/corrections"),
      loadGrowingList("/api/matches", { voided: true }, "matches", VOIDED_ROWS),
      get("/api/admin/storage"),
    ]);
  const teams = await loadTeams(state);
  const [season] = seasons.seasons;
  const live = { tournaments, matches, connections, bots };
  return { games, levels, settings, season, backlog, voided, space, ...live, ...teams };
}

/** @param {number} realms Each realm has one open tournament at most, and those are listed first. */
async function loadOpenTournaments(realms) {
  /** @type {{ tournaments: any[] }} */
  const { tournaments } = await get("/api/tournaments", { limit: realms + 5 });
  const details = tournaments
    .filter(isOpen)
    .map(({ id }) => get(`/api/tournaments/${id}`, { rounds: "current" }));
  return (await Promise.all(details)).filter(isOpen);
}

/**
 * @param {State} state
 * @param {import("../admin/_fields.js").AdminPage} page
 */
function render(state, page) {
  const left = [
    tournamentsCard(state),
    state.tournaments.map((tournament) => entrantsCard(tournament, state)),
    newTournamentCard(state, page),
    runningMatchesCard(state),
    connectionsCard(state),
    teamsCard(page),
    correctionsCard(state),
  ];
  const right = [botsCard(state, page), seasonCard(state), spaceCard(state), settingsCard(state)];
  return [
    heading("Admin", h("button", { type: "button", onclick: signOut }, "Sign out")),
    outcomeNotice(),
    state.tournaments.map((tournament) => guessAlerts(tournament, state)),
    h(
      "div",
      { class: "columns" },
      h("div", { class: "stack" }, left),
      h("div", { class: "stack" }, right),
    ),
  ];
}
