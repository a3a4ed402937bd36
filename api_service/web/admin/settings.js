// @ts-nocheck
import { call, get } from "../api.js";
import { h } from "../dom.js";
import { card, field } from "../parts/layout.js";
import { action, form, numberInput, tick } from "./actions.js";

const SWITCHES = { chat: "Chat", subscriptions: "Subscriptions", challenges: "Challenges" };

export async function settingsCard() {
  const realms = await get("/api/admin/settings");
  return card(
    "Settings",
    h("p", { class: "muted" }, "A change outlasts a restart. A turn time holds for new matches."),
    realms.map(realmForm),
  );
}

function realmForm(state) {
  const section = h("section", { class: "realm", "aria-label": state.title });

  async function change(changes, done) {
    state = await call("PATCH", `/api/admin/realms/${state.realm}/settings`, changes);
    const hadFocus = section.contains(document.activeElement);
    draw();
    if (hadFocus) section.querySelector("button").focus();
    return `${state.title}: ${done}.`;
  }

  // What is sent counts as set by the admin, so only what differs is.
  const save = (values) =>
    change(
      Object.fromEntries(Object.entries(values).filter(([name, value]) => value !== state[name])),
      "saved",
    );
  const reset = () =>
    change(
      Object.fromEntries(state.changed.map((name) => [name, null])),
      "back to the server's settings",
    );

  function draw() {
    section.replaceChildren(
      h("h3", {}, state.title),
      form(
        save,
        h(
          "div",
          { class: "whole figures" },
          Object.entries(SWITCHES).map(
            ([name, label]) => state[name] !== null && tick(label, name, state[name]),
          ),
        ),
        state.turn_seconds !== null &&
          field(
            "Seconds per turn",
            numberInput("turn_seconds", { value: state.turn_seconds, step: "any", required: true }),
          ),
        h(
          "div",
          { class: "actions" },
          h("button", {}, "Save"),
          state.changed.length > 0 && action("Reset", reset),
        ),
      ),
    );
  }

  draw();
  return section;
}
