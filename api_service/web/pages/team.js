// This page shows a team its matches and the lines of its clients. It needs the team's token.

import { outcomeNotice } from "../_base/actions.js";
import { loadGrowingList } from "../_base/lists.js";
import { startPage } from "../_base/page.js";
import { TEAM } from "../_team/account.js";
import { scrollIfFollowing, watchScrolling } from "../_team/line-list.js";
import { matchesCard } from "../_team/matches-card.js";
import { trafficCard } from "../_team/traffic-card.js";
import { loadTraffic } from "../_team/traffic.js";
import { get, games as knownGames } from "../api.js";
import { h } from "../dom.js";
import { heading, query } from "../parts/layout.js";

/**
 * @typedef {object} State
 * @property {{ name: string, keeps_traffic: boolean }} team
 * @property {Map<string, any>} games
 * @property {Map<string, string>} realms The title of each protocol, by its name.
 * @property {import("../_base/lists.js").List} matches
 * @property {string | null} match The match whose lines are shown. Null stands for all lines.
 * @property {import("../_team/traffic.js").Traffic} traffic
 * @property {number | null} first The first line in the list. It is null while the list follows
 *   the newest line.
 * @property {number | null} marked The refused line that the user has jumped to.
 */

const MATCHES_SHOWN = 8;

/** @param {HTMLElement} main */
export function show(main) {
  const page = startPage(main, {
    initial: { match: query.match || null },
    load,
    render,
    afterRender: scrollIfFollowing,
    needsToken: true,
    account: TEAM,
  });
  watchScrolling(page);
}

/**
 * @param {State} state
 * @returns {Promise<Partial<State>>}
 */
async function load(state) {
  const team = await get("/api/team");
  const isSameTeam = team.name === state.team?.name;
  const [games, matches, traffic] = await Promise.all([
    state.games ?? knownGames(),
    loadGrowingList("/api/team/matches", {}, "matches", MATCHES_SHOWN),
    isSameTeam
      ? loadTraffic(state.traffic, state.match, state.first)
      : loadTraffic(undefined, state.match, null),
  ]);
  const realms = new Map([...games.values()].map((game) => [game.realm, game.realm_title]));
  const place = isSameTeam ? {} : { first: null, marked: null };
  return { team, games, realms, matches, traffic, ...place };
}

/**
 * @param {State} state
 * @param {import("../_base/page.js").Page<State>} page
 */
function render(state, page) {
  const buttons = [
    state.match && h("a", { class: "button", href: "/team" }, "Back to the live traffic"),
    h("button", { type: "button", onclick: signOut }, "Sign out"),
  ];
  return [
    heading(state.team.name, h("div", { class: "actions" }, buttons)),
    outcomeNotice(),
    h("div", { class: "columns" }, trafficCard(page), matchesCard(state)),
  ];
}

/** Load the page again without the token, so that nothing of this team stays in the tab. */
function signOut() {
  TEAM.token.forget();
  location.replace("/team");
}
