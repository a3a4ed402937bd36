// @ts-nocheck
// The form: a name, a game and an opponent.

import { get, keepFresh } from "../api.js";
import { h, patch } from "../dom.js";
import { field, query, select } from "../parts/layout.js";
import { title } from "../words.js";

const NAME = "parlour.name";

// `onPlay` gets `name`, `game`, and one of `level`, `player`, `queue` and `wait`.
export function setupForm(offer, { onGame, onPlay }) {
  const name = h("input", {
    name: "name",
    value: localStorage.getItem(NAME),
    required: true,
    maxlength: 64,
    pattern: ".*\\S.*",
    autocomplete: "nickname",
    autocapitalize: "none",
  });
  const games = offer.games.map(({ id, title }) => [id, title]);
  const game = select("game", games, query.game);
  const opponent = h("select", { name: "opponent" });
  const button = h("button", { class: "primary" }, "Play");
  const chosenGame = () => offer.games.find(({ id }) => id === game.value);
  let online = [];

  // A player who was chosen stays chosen, and is not swapped for another behind one's back.
  function listOpponents() {
    const chosen = opponent.value || "level:casual";
    const option = (value, label) => h("option", { value, key: value }, label);
    const own = name.value.trim().toLowerCase();
    const players = new Set(online.filter((player) => player.toLowerCase() !== own));
    if (chosen.startsWith("player:")) players.add(chosen.slice("player:".length));
    patch(
      opponent,
      h(
        "optgroup",
        { label: "Bots", key: "bots" },
        chosenGame().levels.map((level) => option(`level:${level}`, `${title(level)} bot`)),
      ),
      h(
        "optgroup",
        { label: "Online", key: "online" },
        [...players].sort().map((player) => option(`player:${player}`, player)),
        option("wait:yes", "Whoever challenges me"),
        option("queue:yes", "Whoever subscribes (short clock)"),
      ),
    );
    opponent.value = chosen;
    if (!opponent.value) opponent.value = "level:casual";
    if (!opponent.value) opponent.value = "level:random";
  }

  async function onsubmit(event) {
    event.preventDefault();
    if (button.ariaDisabled === "true") return;
    const [, kind, who] = /^(\w+):(.*)$/s.exec(opponent.value);
    localStorage.setItem(NAME, name.value.trim());
    button.ariaDisabled = "true"; // `disabled` would drop the focus
    await onPlay({ name: name.value.trim(), game: chosenGame(), [kind]: who });
    button.ariaDisabled = "false";
  }

  async function lookWhoIsOnline() {
    const { players } = await get("/api/online", { realm: offer.realm, limit: 1000 });
    online = players.filter(({ match }) => !match).map(({ player }) => player);
    listOpponents();
  }

  game.onchange = () => {
    listOpponents();
    onGame(chosenGame());
  };
  listOpponents();
  return {
    element: h(
      "form",
      { class: "form", onsubmit },
      h("div", { class: "whole" }, field("Your name", name)),
      field("Game", game),
      field("Opponent", opponent),
      h("div", { class: "whole actions" }, button),
    ),
    focus: () => (name.value ? button : name).focus({ preventScroll: true }),
    start() {
      onGame(chosenGame());
      return keepFresh(lookWhoIsOnline, 1000);
    },
  };
}
