// This module lists the teams, with the buttons that reset or remove one.

import { actionButton } from "../_base/actions.js";
import { growingListOf, listView } from "../_base/lists.js";
import { call, get } from "../api.js";
import { h } from "../dom.js";
import { field, playerLink, table, time } from "../parts/layout.js";
import { count } from "../words.js";
import { buttonColumn } from "./_fields.js";
import { dropSecretsOf, showSecrets } from "./_team-secrets.js";

/**
 * @typedef {import("./_fields.js").AdminPage} AdminPage
 * @typedef {{ name: string, added_at: string, earlier_matches: number }} Team
 * @typedef {{ total: number, guests: "rated" | "unrated" | "refused", teams: Team[] }} Teams
 */

const PATH = "/api/admin/teams";
const BY_NAME = new Intl.Collator("en", { numeric: true }); // It puts team2 before team10.
const TEAMS_SHOWN = 10;
// The server counts each team's earlier matches, so the list is loaded less often than the page.
const REFRESH_MS = 10_000;
const DISCONNECTS = "Its clients are disconnected, and their running matches are aborted.";

/**
 * @param {import("./_fields.js").State} state
 * @returns {Promise<Partial<import("./_fields.js").State>>}
 */
export async function loadTeams({ teamsLoadedAt = 0 }) {
  if (Date.now() < teamsLoadedAt + REFRESH_MS) return {};
  /** @type {Teams} */
  const answer = await get(PATH);
  answer.teams.sort((one, other) => BY_NAME.compare(one.name, other.name));
  return { teams: answer, teamsLoadedAt: Date.now() };
}

/**
 * Send a request that changes the teams, and have the page's next load fetch their list.
 * @param {AdminPage} page
 * @param {string} method
 * @param {string} path The part after /api/admin/teams.
 * @param {unknown} [body]
 */
export const changeTeams = (page, method, path, body) =>
  call(method, PATH + path, body).finally(() => page.set({ teamsLoadedAt: 0 }));

/** @param {number} n */
export const matchCount = (n) => count(n, "match", "matches");

/** @param {boolean} isActive Whether all gateways know the change. */
export const lateNote = (isActive) =>
  isActive ? "" : " The game ports do not know this yet. They learn it when they are back.";

/** @param {AdminPage} page */
export function teamList(page) {
  const { teams, total } = page.state.teams;
  const search = page.state.teamSearch ?? "";
  const found = teams.filter(({ name }) => name.toLowerCase().includes(search));
  const oninput = (/** @type {any} */ { target }) =>
    page.set({ teamSearch: target.value.trim().toLowerCase() });
  /** @type {import("../parts/layout.js").Column[]} */
  const columns = [
    ["Team", ({ name }) => playerLink(name)],
    ["Added", ({ added_at }) => time(added_at), "wide"],
    ["Earlier matches", ({ earlier_matches }) => earlier_matches || "", "number"],
    buttonColumn((team) => [
      team.earlier_matches > 0 && voidButton(page, team),
      resetButton(page, team),
      removeButton(page, team),
    ]),
  ];
  return h(
    "div",
    { class: "realm team-list whole-names", key: "team list" },
    h("h3", {}, count(total, "team")),
    field("Find a team", h("input", { type: "search", placeholder: "Part of a name", oninput })),
    listView(growingListOf(`teams ${search}`, found, TEAMS_SHOWN), {
      noun: "teams",
      ifEmpty: "No team has that in its name.",
      draw: (rows) => table(columns, rows, ({ name }) => name),
    }),
  );
}

/** @type {(page: AdminPage, team: Team) => HTMLElement} */
const resetButton = (page, { name }) =>
  actionButton({
    label: "Reset",
    confirm: {
      title: `Give ${name} a new login and token?`,
      text: `The old ones stop working at once. ${DISCONNECTS} Its results stay.`,
      confirmLabel: "Reset",
    },
    async run() {
      const path = `/${encodeURIComponent(name)}/reset`;
      const { active, ...secrets } = await changeTeams(page, "POST", path);
      dropSecretsOf(page, name);
      showSecrets(page, [secrets]);
      return `${name} has a new login and token.${lateNote(active)}`;
    },
  });

/** @type {(page: AdminPage, team: Team) => HTMLElement} */
const removeButton = (page, { name }) =>
  actionButton({
    label: "Remove",
    confirm: {
      title: `Remove the team ${name}?`,
      text:
        `Its login and token stop working, and its traffic is deleted. ${DISCONNECTS} ` +
        "Its results stay, and anyone can then play under its name.",
      confirmLabel: "Remove",
    },
    async run() {
      await changeTeams(page, "DELETE", `/${encodeURIComponent(name)}`);
      dropSecretsOf(page, name);
      return `The team ${name} is removed.`;
    },
  });

/** @type {(page: AdminPage, team: Team) => HTMLElement} */
const voidButton = (page, { name, earlier_matches }) =>
  actionButton({
    label: "Void earlier",
    confirm: {
      title: `Void ${matchCount(earlier_matches)} from before ${name} was a team?`,
      text:
        "They stay stored, but count for nobody's rating or highscore, so the opponents' ratings " +
        "change too. The standings of tournaments and the team's later matches do not change.",
      confirmLabel: `Void ${matchCount(earlier_matches)}`,
    },
    async run() {
      const path = `/${encodeURIComponent(name)}/void-earlier`;
      const { voided } = await changeTeams(page, "POST", path);
      return `Voided ${matchCount(voided)} of ${name}.`;
    },
  });
