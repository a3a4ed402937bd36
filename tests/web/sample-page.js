// This page uses each shared part of api_service/web/_base/. test_base.py serves it from pages/.

import { actionButton, actionForm, outcomeNotice, submitButton } from "../_base/actions.js";
import { listView, loadGrowingList } from "../_base/lists.js";
import { startPage } from "../_base/page.js";
import { call, get } from "../api.js";
import { h } from "../dom.js";
import { card, field, heading } from "../parts/layout.js";

export function show(main) {
  const initial = { done: [], isPaused: false };
  startPage(main, { initial, load, render, refreshMs: 100, needsToken: true });
}

async function load() {
  const realms = await get("/api/admin/settings");
  return {
    settings: realms.find(({ realm }) => realm === "hanze"),
    online: await loadGrowingList("/api/online", {}, "players", 2),
  };
}

function render({ settings, online, done, isPaused }, page) {
  const record = (words, changes) => page.set({ done: [...page.state.done, words], ...changes });
  const items = (texts) => texts.map((text) => h("li", {}, text));
  return [
    heading("Sample"),
    outcomeNotice(),
    !settings.chat && card(null, "Chat is off."),
    card(null, settingsForm(settings)),
    h("details", {}, h("summary", {}, "Help"), h("p", {}, "The help is open.")),
    actionButton({
      label: isPaused ? "Resume" : "Pause",
      run: async () => record(isPaused ? "resume" : "pause", { isPaused: !isPaused }),
    }),
    actionButton({ label: "Count", run: async () => record("count") }),
    voidForm(record),
    h("ol", { class: "done" }, items(done)),
    listView(online, {
      noun: "players",
      ifEmpty: "Nobody is online.",
      draw: (rows) => h("ul", { class: "online" }, items(rows.map(({ player }) => player))),
    }),
  ];
}

const settingsForm = ({ turn_seconds, chat }) =>
  actionForm(
    "settings",
    field(
      "Seconds per turn",
      h("input", { type: "number", name: "turn_seconds", value: turn_seconds }),
    ),
    field("Chat", h("input", { type: "checkbox", name: "chat", checked: chat })),
    submitButton({
      label: "Save",
      async run({ edited }) {
        await call("PATCH", "/api/admin/realms/hanze/settings", edited);
        return "The settings are saved.";
      },
    }),
  );

const voidForm = (record) =>
  actionForm(
    "void",
    field("Whose", h("input", { name: "player", required: true })),
    submitButton({
      label: "Void",
      confirm: ({ values }) => ({
        title: `Void the matches of ${values.player}?`,
        text: "They will count for nobody.",
        confirmLabel: "Void them",
        choices: [
          { value: "season", label: "This season" },
          { value: "all", label: "All seasons" },
        ],
        checkbox: "Recount",
      }),
      run: async ({ values, choice, isChecked }) =>
        record(`void ${values.player} ${choice} ${isChecked}`),
    }),
  );
