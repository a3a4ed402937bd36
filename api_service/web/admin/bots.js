import { call } from "../api.js";
import { h } from "../dom.js";
import { card, field, select } from "../parts/layout.js";
import { count } from "../words.js";
import { action, form, numberInput, tick } from "./actions.js";

export function botsCard(games, refresh) {
  async function add(order) {
    const { names, online } = await call("POST", "/api/admin/bots", order);
    await refresh();
    return `${online.length} of ${count(names.length, "new bot")} logged in so far.`;
  }

  async function remove() {
    await call("DELETE", "/api/admin/bots");
    return "The bots that were added here are leaving.";
  }

  return card(
    "Bots",
    form(
      add,
      field(
        "Game",
        select(
          "game",
          games.map(({ id, title }) => [id, title]),
        ),
      ),
      field("How many", numberInput("count", { value: 4, min: 1, required: true })),
      field("Seconds before a move", numberInput("think_seconds", { value: 0.5, step: "any" })),
      h("div", { class: "whole" }, tick("Only wait for a tournament", "wait", true)),
      h(
        "div",
        { class: "whole actions" },
        h("button", {}, "Add bots"),
        action(
          "Remove all",
          remove,
          "Remove the bots that were added here? They lose their matches.",
        ),
      ),
    ),
  );
}
