// This module shows new logins and tokens. The server has only their hashes, so this page has the
// only copy. It keeps them in memory alone, and warns before they are lost.

import { actionButton } from "../_base/actions.js";
import { growingListOf, listFooter } from "../_base/lists.js";
import { postForFile } from "../api.js";
import { h } from "../dom.js";
import { saveFile } from "../parts/_export.js";
import { count } from "../words.js";

/** @typedef {import("./_fields.js").AdminPage} AdminPage */

/**
 * @typedef {object} Secrets The secrets from one request, with the class list's other columns.
 * @property {number} id
 * @property {{ name: string, login: string, token: string }[]} teams
 * @property {any[]} other_columns
 * @property {any[]} rows
 * @property {boolean} isSaved Whether the admin has downloaded them.
 */

const TEAMS_SHOWN = 5;
let lastId = 0;

/** @param {AdminPage} page */
const secretsOf = (page) => page.state.secrets ?? [];

/**
 * @param {AdminPage} page
 * @param {Secrets[]} secrets
 */
function setSecrets(page, secrets) {
  page.set({ secrets });
  if (secrets.some(({ isSaved }) => !isSaved)) addEventListener("beforeunload", askToStay);
  else removeEventListener("beforeunload", askToStay);
}

/** @param {Event} event */
const askToStay = (event) => event.preventDefault();

/**
 * @param {AdminPage} page
 * @param {Secrets["teams"]} teams
 * @param {Partial<Secrets>} [classList]
 */
export function showSecrets(page, teams, { other_columns = [], rows = [] } = {}) {
  lastId += 1;
  const added = { id: lastId, teams, other_columns, rows, isSaved: false };
  setSecrets(page, [added, ...secretsOf(page)]);
  document.querySelector(".secrets")?.scrollIntoView({ block: "center" });
}

/**
 * Stop showing a team's secrets, because they have stopped working.
 * @param {AdminPage} page
 * @param {string} name
 */
export function dropSecretsOf(page, name) {
  const rest = secretsOf(page)
    .map((one) => ({ ...one, teams: one.teams.filter((team) => team.name !== name) }))
    .filter(({ teams }) => teams.length > 0);
  setSecrets(page, rest);
}

/** @param {AdminPage} page */
export const secretsPanels = (page) => secretsOf(page).map((secrets) => panel(page, secrets));

/**
 * @param {AdminPage} page
 * @param {Secrets} secrets
 */
function panel(page, secrets) {
  const list = growingListOf(`secrets ${secrets.id}`, secrets.teams, TEAMS_SHOWN);
  const rows = list.rows.map(({ name, login, token }) =>
    h(
      "li",
      { key: name },
      h("span", {}, "Login ", h("code", {}, login)),
      h("span", {}, "Token ", h("code", {}, token)),
    ),
  );
  return h(
    "section",
    { class: "notice secrets", key: `secrets ${secrets.id}` },
    h("strong", {}, `The secrets of ${count(secrets.teams.length, "team")} are shown only once.`),
    h("p", {}, "They are gone when you leave or reload this page. Download them before that."),
    h(
      "div",
      { class: "actions" },
      downloadButton(page, secrets, "Sheet for a mail merge", "sheet", "teams.csv"),
      downloadButton(page, secrets, "Slips to print", "slips", "slips.html"),
      hideButton(page, secrets),
    ),
    h("ul", {}, rows),
    listFooter(list, "logins"),
  );
}

/**
 * @param {AdminPage} page
 * @param {Secrets} secrets
 * @param {string} label
 * @param {string} route
 * @param {string} filename
 */
function downloadButton(page, { id, teams, other_columns, rows }, label, route, filename) {
  async function run() {
    const wanted = { teams, other_columns, rows, server_url: location.origin };
    saveFile(filename, await postForFile(`/api/admin/teams/${route}`, wanted));
    const marked = secretsOf(page).map((one) => (one.id === id ? { ...one, isSaved: true } : one));
    setSecrets(page, marked);
    return `Your browser is saving ${filename}. It has the secrets, so keep it to yourself.`;
  }
  return actionButton({ label, kind: "primary", run });
}

/**
 * @param {AdminPage} page
 * @param {Secrets} secrets
 */
function hideButton(page, { id, isSaved }) {
  const start = isSaved ? "Check that your download has arrived." : "You have not downloaded them.";
  return actionButton({
    label: "Hide for good",
    confirm: {
      title: "Hide these secrets for good?",
      text: `${start} Nobody can show them again. A team that loses its secrets needs a reset.`,
      confirmLabel: "Hide for good",
    },
    async run() {
      const rest = secretsOf(page).filter((one) => one.id !== id);
      setSecrets(page, rest);
    },
  });
}
