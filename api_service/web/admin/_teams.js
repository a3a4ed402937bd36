// This card adds teams, and holds their list.

import { actionForm, submitButton } from "../_base/actions.js";
import { UserError } from "../_base/errors.js";
import { call } from "../api.js";
import { h } from "../dom.js";
import { card } from "../parts/layout.js";
import { count, listed } from "../words.js";
import { classListFields, clearClassList, readClassList, takenText } from "./_class-list.js";
import { changeTeams, lateNote, matchCount, teamList } from "./_team-list.js";
import { secretsPanels, showSecrets } from "./_team-secrets.js";

/** @typedef {import("./_fields.js").AdminPage} AdminPage */

const NAMES_IN_SENTENCE = 10;
const GUESTS = {
  rated: "Guests may play, and their matches change ratings.",
  unrated: "Guests may play, but a match with a guest changes no rating.",
  refused: "Only teams may play.",
};

/** @param {AdminPage} page */
export function teamsCard(page) {
  const { total, guests } = page.state.teams;
  return card(
    "Teams",
    secretsPanels(page),
    h(
      "p",
      { class: "muted guests", key: "guests" },
      "A team owns its name in all protocols. The setting ",
      h("code", {}, "teams.guests"),
      " is ",
      h("code", {}, guests),
      total ? `. ${GUESTS[guests]}` : ". It applies once there is a team.",
    ),
    actionForm(
      "new-teams",
      classListFields(page, "teams", "New teams, one a line", "Type names, or paste a class list"),
      addButton(page),
    ),
    total > 0 && teamList(page),
  );
}

/** @param {AdminPage} page */
function addButton(page) {
  /** @type {any} The list that the admin is asked about. */
  let classList;
  return submitButton({
    label: "Add teams",
    kind: "primary",
    async confirm({ values }) {
      classList = await readClassList(page, "teams", values.teams);
      if (!classList) throw new UserError("Type the teams' names, or choose a file.");
      const wanted = { names: classList.names, skip_existing: true };
      const preview = await call("POST", "/api/admin/teams/preview", wanted);
      if (!preview.names.length) throw new UserError("All of these names are teams already.");
      return question(classList, preview);
    },
    async run({ choice }) {
      const { teams, voided, active } = await changeTeams(page, "POST", "", {
        names: classList.names,
        skip_existing: true,
        earlier_results: choice ?? "keep",
      });
      clearClassList(page, "teams");
      if (teams.length) showSecrets(page, teams, classList);
      const voiding = voided ? `, and voided ${matchCount(voided)}` : "";
      return `Added ${count(teams.length, "team")}${voiding}.${lateNote(active)}`;
    },
  });
}

/**
 * @param {any} classList
 * @param {{ names: string[], skipped: string[], earlier_matches: Record<string, number> }} preview
 * @returns {import("../_base/confirm.js").Question}
 */
function question(classList, { names, skipped, earlier_matches }) {
  const earlier = Object.entries(earlier_matches)
    .sort(([, one], [, other]) => other - one)
    .map(([name, matches]) => `${name} (${matchCount(matches)})`);
  const sentences = [
    takenText(classList),
    skipped.length > 0 && `These are teams already, and stay as they are: ${some(skipped)}.`,
    "A guest who is online under one of these names is disconnected, and their match is aborted.",
    earlier.length > 0 &&
      `Anyone could use these names until now, and they have results: ${some(earlier)}.`,
  ];
  const choices = [
    { value: "keep", label: "Keep those matches. They count for the teams." },
    { value: "void", label: "Void those matches. They count for no rating or highscore." },
  ];
  return {
    title: `Add ${count(names.length, "team")}?`,
    text: sentences.map((sentence) => sentence && h("p", {}, sentence)),
    choices: earlier.length ? choices : [],
    confirmLabel: `Add ${count(names.length, "team")}`,
  };
}

/**
 * Return the first items as a text, and say how many more there are.
 * @param {string[]} items
 */
function some(items) {
  const more = items.length - NAMES_IN_SENTENCE;
  return listed(more > 0 ? [...items.slice(0, NAMES_IN_SENTENCE), `${more} more`] : items);
}
