// This card lists the tournaments that have not ended, with their clocks and their controls.

import { actionButton, actionForm, submitButton } from "../_base/actions.js";
import { call } from "../api.js";
import { h } from "../dom.js";
import { badge, card, empty, field } from "../parts/layout.js";
import { nameOf, news, progress, someNames } from "../parts/tournament-words.js";
import { count } from "../words.js";
import { numberInput } from "./_fields.js";

/** @param {import("./_fields.js").State} state */
export function tournamentsCard({ tournaments, games }) {
  const sections = tournaments.map((one) => section(one, nameOf(one, games)));
  return card("Tournaments", sections.length ? sections : empty("No tournament is running."));
}

/**
 * @param {any} tournament
 * @param {string} name
 */
function section(tournament, name) {
  const href = `/tournaments/${tournament.id}`;
  return h(
    "section",
    { class: "open-tournament", key: tournament.id, "aria-label": name },
    h(
      "p",
      { class: "figures" },
      h("a", { href }, h("b", {}, h("bdi", {}, name))),
      badge(tournament.status),
      h("span", {}, progress(tournament)),
      h("a", { href: `${href}?projector=1`, target: "_blank" }, "Open the projector view"),
    ),
    h("p", { class: "muted" }, news(tournament)),
    h("div", { class: "actions" }, controls(tournament, name)),
    clockForm(tournament, name),
  );
}

/**
 * @param {any} tournament
 * @param {string} name
 */
function controls(tournament, name) {
  // The sentences say what the admin did. The card says whether something else holds play up.
  /** @type {(verb: string, sentence: string) => () => Promise<string>} */
  const send = (verb, sentence) => async () => {
    await call("POST", `/api/tournaments/${tournament.id}/${verb}`);
    return sentence;
  };
  const { playing } = tournament.progress;
  const aborted = playing
    ? `This aborts ${count(playing, "running match", "running matches")}. `
    : "";
  return [
    tournament.paused_by === "admin"
      ? actionButton({ label: "Resume", run: send("resume", `You resumed ${name}.`) })
      : actionButton({ label: "Pause", run: send("pause", `You paused ${name}.`) }),
    tournament.waiting_for.length > 0 &&
      actionButton({
        label: "Stop waiting",
        confirm: stopWaitingQuestion(tournament),
        run: send("resume?force=true", `You told ${name} to stop waiting.`),
      }),
    actionButton({
      label: "Cancel",
      confirm: {
        title: `Cancel ${name}?`,
        text: `${aborted}The standings so far are kept, but nobody wins. It cannot be resumed.`,
        confirmLabel: "Cancel the tournament",
      },
      run: send("cancel", "The tournament is cancelled."),
    }),
  ];
}

/** @param {{ waiting_for: string[], not_connected: string[], format: string }} tournament */
function stopWaitingQuestion({ waiting_for, not_connected, format }) {
  const penalty =
    format === "knockout"
      ? "A player who is absent for a match is knocked out."
      : "An absent player loses a point for each match that they miss.";
  const isConnected = (/** @type {string} */ name) => !not_connected.includes(name);
  const sentences = [
    not_connected.length > 0 &&
      `${someNames(not_connected)} will count as absent until connected again. ${penalty}`,
    waiting_for.some(isConnected) &&
      "If a connected player is in a match outside the tournament, that match is aborted.",
  ];
  return {
    title: `Stop waiting for ${someNames(waiting_for)}?`,
    text: sentences.filter(Boolean).join(" "),
    confirmLabel: "Stop waiting",
  };
}

/**
 * @param {any} tournament
 * @param {string} name
 */
function clockForm({ id, turn_seconds }, name) {
  const input = numberInput("turn_seconds", { value: turn_seconds, step: "any", required: true });
  return actionForm(
    "clock",
    field("Seconds per turn", input),
    submitButton({
      label: "Change clock",
      async run({ values }) {
        const changed = await call("PATCH", `/api/tournaments/${id}`, values);
        const running = changed.progress.playing ? " Running matches keep their clock." : "";
        return `The next matches of ${name} have ${changed.turn_seconds} s a turn.${running}`;
      },
    }),
  );
}
