// This card shows how much space the database uses, and prunes (deletes) old replays.

import { actionForm, submitButton } from "../_base/actions.js";
import { call } from "../api.js";
import { h } from "../dom.js";
import { card, field } from "../parts/layout.js";
import { count } from "../words.js";
import { numberInput } from "./_fields.js";

/** @param {import("./_fields.js").State} state */
export function spaceCard({ space }) {
  const { disk_bytes: disk, free_bytes: free, max_replay_bytes: limit } = space;
  const figures = [
    ["Database", size(space.database_bytes)],
    ["Replays", size(space.replay_bytes)],
    ["Free on disk", free === null ? "–" : size(free)],
  ];
  const filled = { max: disk, value: disk - free, high: disk * 0.9, optimum: 0 };
  return card(
    "Space",
    h(
      "dl",
      { class: "record" },
      figures.map(([label, value]) => h("div", {}, h("dt", {}, label), h("dd", {}, value))),
    ),
    disk !== null && h("meter", { ...filled, "aria-label": "Disk in use" }),
    h(
      "p",
      { class: "muted" },
      limit
        ? `Beyond ${size(limit)}, the oldest replays outside tournaments are dropped.`
        : "No replay is dropped unless you prune, or set api.max_replay_mb.",
      !space.disk_has_database && " The disk is the API's; PostgreSQL may be on another.",
    ),
    pruneForm(),
  );
}

/** @param {number} bytes */
function size(bytes) {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

/** @param {{ replays: number, bytes: number }} pruned */
const amount = ({ replays, bytes }) => `${count(replays, "replay")} (${size(bytes)})`;

function pruneForm() {
  const prune = (/** @type {object} */ order) => call("POST", "/api/admin/prune", order);
  let hasAsked = false;
  return actionForm(
    "prune",
    field("MB of replays to keep", numberInput("keep_mb", { step: "any" })),
    field("Days to keep", numberInput("older_than_days", { step: "any" })),
    submitButton({
      label: "Prune",
      async confirm({ values }) {
        const planned = await prune({ ...values, dry_run: true });
        hasAsked = planned.replays > 0;
        if (!hasAsked) return null;
        return {
          title: `Drop ${amount(planned)} for good?`,
          text: "The results are kept, and so are the replays of tournaments.",
          confirmLabel: "Drop them",
        };
      },
      async run({ values }) {
        if (!hasAsked) return "There is nothing to prune.";
        const total = { replays: 0, bytes: 0 };
        for (let isDone = false; !isDone; ) {
          const step = await prune(values);
          total.replays += step.replays;
          total.bytes += step.bytes;
          isDone = step.done;
        }
        return `Dropped ${amount(total)}.`;
      },
    }),
  );
}
