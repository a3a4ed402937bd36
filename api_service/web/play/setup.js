// This module draws the form of /play, in which the user chooses a name, a game and an opponent.

import { actionForm, submitButton } from "../_base/actions.js";
import { h } from "../dom.js";
import { field, select } from "../parts/layout.js";
import { title } from "../words.js";
import { nameHint, storedLogin, storedName } from "./_login.js";
import { chosenGame } from "./_state.js";

/** @typedef {import("./_state.js").State} State */

/**
 * @param {import("../_base/page.js").Page<State>} page
 * @param {import("./_session.js").Session} session
 */
export function setupForm(page, session) {
  const { state } = page;
  const knownName = storedName();
  const hint = nameHint(state);
  const name = h("input", {
    name: "name",
    value: knownName,
    required: true,
    maxlength: 64,
    pattern: ".*\\S.*",
    // The browser must not remember a team's login, or send it to a spelling service.
    autocomplete: "off",
    spellcheck: "false",
    autocapitalize: "none",
    autofocus: !knownName,
  });

  const titles = state.offer.games.map((/** @type {any} */ game) => [game.id, game.title]);
  const game = select("game", titles, chosenGame(state).id);
  game.onchange = (/** @type {any} */ { target }) => {
    page.set({ gameId: target.value, showsMatch: false });
    page.refresh();
  };
  const onchange = (/** @type {any} */ { target }) => page.set({ opponent: target.value });
  const opponent = h("select", { name: "opponent", onchange }, opponentOptions(state));

  const play = submitButton({
    label: "Play",
    kind: "primary",
    keepsFields: true,
    async run({ values }) {
      await session.seek(values.name.trim(), values.opponent);
      hideLogin();
    },
  });
  play.autofocus = Boolean(knownName);
  return actionForm(
    "setup",
    h("div", { class: "whole" }, field("Your name", name), hint && h("small", {}, hint)),
    field("Game", game),
    field("Opponent", opponent),
    h("p", { class: "whole muted clock-hint" }, clockHint(state)),
    h("div", { class: "whole actions" }, play),
  );
}

/** Replace an accepted login in the form by its team's name, because others may see the screen. */
function hideLogin() {
  const input = /** @type {HTMLInputElement} */ (document.querySelector(".setup [name=name]"));
  const stored = storedLogin();
  if (stored?.login === input.value.trim()) input.value = stored.team;
}

/** @param {State} state */
function opponentOptions(state) {
  /** @type {string[]} */
  const levels = chosenGame(state).levels;
  const [, kind, who] = /^(\w+):(.*)$/s.exec(state.opponent) ?? [];
  const usualLevel = levels.includes("casual") ? "level:casual" : "level:random";
  const chosen = kind === "level" && !levels.includes(who) ? usualLevel : state.opponent;
  /** @type {(value: string, label: string) => HTMLOptionElement} */
  const option = (value, label) =>
    h("option", { value, key: value, selected: value === chosen }, label);

  const others = state.online.filter(({ player }) => player !== state.name);
  const labels = new Map(others.map(({ player, match }) => [player, match ? " (in a match)" : ""]));
  // A chosen player who leaves stays in the list. Otherwise another one would silently be chosen.
  if (kind === "player" && !labels.has(who)) labels.set(who, " (not online)");
  const players = [...labels.keys()].sort();
  return [
    h(
      "optgroup",
      { label: "Bots", key: "bots" },
      levels.map((level) => option(`level:${level}`, `${title(level)} bot`)),
    ),
    h(
      "optgroup",
      { label: "Online", key: "online" },
      players.map((player) => option(`player:${player}`, player + labels.get(player))),
      option("wait:yes", "Whoever challenges me"),
      option("queue:yes", "Whoever subscribes"),
    ),
  ];
}

/** @param {State} state */
function clockHint({ opponent, offer }) {
  if (opponent === "wait:yes") return "Each challenge says how much time you have for a move.";
  const seconds = opponent === "queue:yes" ? offer.default_turn_seconds : offer.turn_seconds;
  return `Both sides have ${seconds} s for each move.`;
}
