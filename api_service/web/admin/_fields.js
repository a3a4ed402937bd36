// This module has the fields and table columns that several cards of the admin page use.

import { h } from "../dom.js";

/**
 * @typedef {import("../dom.js").Child} Child
 * @typedef {import("../_base/lists.js").List} List
 * @typedef {import("../_base/page.js").Page<State>} AdminPage
 */

/**
 * @typedef {object} State The state of the admin page. The server gives it, up to `teams`.
 * @property {Map<string, any>} games
 * @property {Record<string, string[]>} levels The levels of each game's bots.
 * @property {any[]} tournaments The tournaments that have not ended, with their open rounds.
 * @property {List} matches The running matches.
 * @property {any[]} connections
 * @property {any[]} bots
 * @property {any[]} settings
 * @property {any} season The current season.
 * @property {any} backlog What the server still has to do for corrections.
 * @property {List} voided
 * @property {any} space
 * @property {import("./_team-list.js").Teams} teams
 * @property {number} [teamsLoadedAt]
 * @property {string} [teamSearch]
 * @property {import("./_team-secrets.js").Secrets[]} [secrets]
 * @property {Record<string, import("./_class-list.js").ClassList>} [classLists] By their purpose.
 * @property {Record<string, string>} chosen The choices that decide which fields a form has.
 */

/**
 * @param {string} name
 * @param {import("../dom.js").Attributes} [more]
 */
export const numberInput = (name, more) => h("input", { type: "number", name, min: 0, ...more });

/**
 * @param {string} label
 * @param {string} name
 */
export const checkbox = (label, name, checked = false) =>
  h("label", { class: "check" }, h("input", { type: "checkbox", name, checked }), label);

/**
 * Return a table's column of buttons.
 * @param {(row: any) => Child} buttonsOf
 * @returns {import("../parts/layout.js").Column}
 */
export const buttonColumn = (buttonsOf) => [
  "",
  (row) => h("div", { class: "actions" }, buttonsOf(row)),
  "brief",
];

/**
 * Make a drop-down list store its value in the page's state, and return the list.
 * @param {AdminPage} page
 * @param {string} choice The key in `State.chosen`.
 * @param {HTMLSelectElement} list
 */
export function remembered(page, choice, list) {
  list.onchange = ({ target }) => {
    const { value } = /** @type {HTMLSelectElement} */ (target);
    page.set({ chosen: { ...page.state.chosen, [choice]: value } });
  };
  return list;
}

/**
 * Return the games that have a port.
 * @param {State} state
 */
export const servedGames = ({ games }) =>
  [...games.values()].filter((game) => Object.keys(game.ports).length > 0);
