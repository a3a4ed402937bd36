// This card adds and removes the server's own bots.

import { actionButton, actionForm, submitButton } from "../_base/actions.js";
import { address, call } from "../api.js";
import { h } from "../dom.js";
import { card, field, select } from "../parts/layout.js";
import { someNames } from "../parts/tournament-words.js";
import { count } from "../words.js";
import { checkbox, numberInput, remembered, servedGames } from "./_fields.js";

/** @typedef {import("./_fields.js").State} State */

/**
 * @param {State} state
 * @param {import("./_fields.js").AdminPage} page
 */
export function botsCard(state, page) {
  const served = servedGames(state);
  const game = served.find(({ id }) => id === state.chosen.botGame) ?? served[0];
  if (!game) return null;
  const titles = served.map(({ id, title }) => [id, title]);
  const levels = (state.levels[game.id] ?? []).map((level) => [level, level]);
  return card(
    "Bots",
    summary(state.bots),
    actionForm(
      "bots",
      field("Game", remembered(page, "botGame", select("game", titles, game.id))),
      field("Level", select("profile", levels, "casual")),
      field("How many", numberInput("count", { value: 4, min: 1, required: true })),
      field("Seconds before a move", numberInput("think_seconds", { value: 0.5, step: "any" })),
      h("div", { class: "whole" }, checkbox("Only wait for a tournament", "wait", true)),
      h(
        "div",
        { class: "whole actions" },
        submitButton({ label: "Add bots", keepsFields: true, run: add }),
        state.bots.length > 0 && removeButton(state),
      ),
    ),
  );
}

/** @param {any[]} bots */
function summary(bots) {
  if (!bots.length) {
    return h("p", { class: "muted" }, "A bot that you add here comes back after a restart.");
  }
  const away = bots.filter((bot) => !bot.connected).map((bot) => bot.name);
  const waiting = `Not connected: ${someNames(away)}. If that lasts, check the bots service.`;
  return [
    h("p", { class: "muted" }, `You have added ${count(bots.length, "bot")}.`),
    away.length > 0 && h("p", { class: "notice", key: "away" }, waiting),
  ];
}

/** @param {import("../_base/actions.js").Fields} fields */
async function add({ values }) {
  const { names, online } = await call("POST", "/api/admin/bots", values);
  return `${online.length} of ${count(names.length, "new bot")} logged in so far.`;
}

/** @param {State} state */
function removeButton({ bots, tournaments, games }) {
  const entered = tournaments.flatMap(({ id, realm, entrants }) =>
    bots
      .filter((bot) => games.get(bot.game).realm === realm)
      .filter(({ name }) =>
        entrants.some((/** @type {any} */ one) => one.player === name && one.state !== "withdrawn"),
      )
      .map(({ name }) => ({ id, name })),
  );
  const names = someNames(entered.map(({ name }) => name));
  const warning = entered.length ? ` A tournament will wait for ${names}, unless withdrawn.` : "";
  return actionButton({
    label: "Remove all",
    confirm: {
      title: `Remove ${count(bots.length, "bot")}?`,
      text: `A bot that is in a match loses it.${warning}`,
      checkbox: entered.length ? "Also withdraw them from the tournament" : undefined,
      confirmLabel: "Remove",
    },
    async run({ isChecked }) {
      await call("DELETE", "/api/admin/bots");
      for (const { id, name } of isChecked ? entered : []) {
        // A tournament may end when it has lost too many players, and then refuses with 409.
        await call("DELETE", address(`/api/tournaments/${id}/entrants`, { player: name })).catch(
          (error) => error.status === 409 || Promise.reject(error),
        );
      }
      return "The bots that were added here are leaving.";
    },
  });
}
