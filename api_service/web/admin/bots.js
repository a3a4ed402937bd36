// @ts-nocheck
import { call, get } from "../api.js";
import { h, patch } from "../dom.js";
import { card, field, select } from "../parts/layout.js";
import { count } from "../words.js";
import { action, form, numberInput, tick } from "./actions.js";

const levels = await get("/api/levels");

// Keeps the chosen level, if the game has it.
function offerLevels({ target }) {
  const { game, profile } = target.form.elements;
  const chosen = [profile.value, "casual", "random"].find((one) =>
    levels[game.value].includes(one),
  );
  patch(profile, ...levelSelect(game.value).options);
  profile.value = chosen;
}

const levelSelect = (game) =>
  select(
    "profile",
    levels[game].map((level) => [level, level]),
    "casual",
  );

export function botsCard(games, refresh) {
  const gameSelect = select(
    "game",
    games.map(({ id, title }) => [id, title]),
  );
  gameSelect.onchange = offerLevels;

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
      field("Game", gameSelect),
      games.length > 0 && field("Level", levelSelect(games[0].id)),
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
