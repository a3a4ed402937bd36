// This card changes each realm's settings while the server runs.

import { actionButton, actionForm, submitButton } from "../_base/actions.js";
import { call } from "../api.js";
import { h } from "../dom.js";
import { card, field } from "../parts/layout.js";
import { nameOf } from "../parts/tournament-words.js";
import { checkbox, numberInput } from "./_fields.js";

const SWITCHES = { chat: "Chat", subscriptions: "Subscriptions", challenges: "Challenges" };

/** @param {import("./_fields.js").State} state */
export function settingsCard({ settings, tournaments, games }) {
  const help =
    "A change outlasts a restart. A turn time holds for new matches outside tournaments, and " +
    "is the default for new tournaments.";
  const sections = settings.map((realm) => {
    const tournament = tournaments.find((one) => one.realm === realm.realm);
    const ownClock =
      tournament &&
      `${nameOf(tournament, games)} keeps its own ${tournament.turn_seconds} s a turn. ` +
        "Change that under Tournaments.";
    return section(realm, ownClock);
  });
  return card("Settings", h("p", { class: "muted" }, help), sections);
}

/**
 * @param {any} settings
 * @param {string} [ownClock] The sentence about the clock of the realm's running tournament.
 */
function section(settings, ownClock) {
  const { realm, title, turn_seconds, changed } = settings;
  const change = (/** @type {object} */ changes) =>
    call("PATCH", `/api/admin/realms/${realm}/settings`, changes);
  const save = submitButton({
    label: "Save",
    // A value that is sent overrides the server's configuration, so only edited ones are sent.
    async run({ edited }) {
      if (!Object.keys(edited).length) return `${title}: you have changed nothing.`;
      await change(edited);
      return `${title}: saved.${ownClock && "turn_seconds" in edited ? ` ${ownClock}` : ""}`;
    },
  });
  const reset = actionButton({
    label: "Reset",
    async run() {
      await change(Object.fromEntries(changed.map((/** @type {string} */ name) => [name, null])));
      return `${title}: back to the server's settings.`;
    },
  });
  const switches = Object.entries(SWITCHES).map(
    ([name, label]) => settings[name] !== null && checkbox(label, name, settings[name]),
  );
  const seconds = numberInput("turn_seconds", { value: turn_seconds, step: "any", required: true });
  return h(
    "section",
    { class: "realm", key: realm, "aria-label": title },
    h("h3", {}, title),
    actionForm(
      "settings",
      h("div", { class: "whole figures" }, switches),
      turn_seconds !== null && field("Seconds per turn", seconds),
      h("div", { class: "actions" }, save, changed.length > 0 && reset),
    ),
    turn_seconds === 0 && h("p", { class: "muted" }, "0 seconds means no time limit."),
    ownClock && h("p", { class: "muted" }, ownClock),
  );
}
