// This card shows the current season, and starts the next one.

import { actionForm, submitButton } from "../_base/actions.js";
import { call } from "../api.js";
import { h } from "../dom.js";
import { card, field } from "../parts/layout.js";
import { when } from "../words.js";

/** @param {import("./_fields.js").State} state */
export function seasonCard({ season: { name, started_at }, tournaments }) {
  const sentences = [
    `All highscores and ratings start again from nothing. ${name} stays stored and can be shown.`,
    tournaments.length > 0 &&
      "A running tournament keeps its standings, but its later matches count for the new season.",
    "This cannot be undone.",
  ];
  return card(
    "Season",
    h("p", {}, h("b", {}, h("bdi", {}, name)), started_at && `, since ${when(started_at)}`),
    actionForm(
      "season",
      field("Next season's name", h("input", { name: "name", required: true, maxlength: 100 })),
      submitButton({
        label: "Start season",
        kind: "plain",
        confirm: ({ values }) => ({
          title: `End ${name}, and start ${values.name}?`,
          text: sentences.filter(Boolean).join(" "),
          confirmLabel: "Start the season",
        }),
        async run({ values }) {
          const started = await call("POST", "/api/seasons", values);
          return `${started.name} has started.`;
        },
      }),
    ),
  );
}
