// @ts-nocheck
// A tournament's roster, and the connections that could be its absent entrants.

import { call } from "../api.js";
import { h } from "../dom.js";
import { badge, card, field, table } from "../parts/layout.js";
import { nameOf } from "../parts/tournament-words.js";
import { action, form } from "./actions.js";
import { buttons, post } from "./rosters.js";

export function entrantsCard(tournament, connections, games, refresh) {
  const path = `/api/tournaments/${tournament.id}`;
  const here = connections.filter((one) => one.tournament === tournament.id);
  const strangers = here.filter((one) => one.entrant === null);
  const takesLatecomers = tournament.format !== "knockout";
  const enter = (player) => post(refresh, `${player} is entered.`, `${path}/entrants`, { player });
  const assign = (player, connection, replace = false) =>
    post(refresh, `Connection ${connection} plays for ${player}.`, `${path}/assign`, {
      player,
      connection,
      replace,
    });
  const withdraw = (player) => async () => {
    await call("DELETE", `${path}/entrants?player=${encodeURIComponent(player)}`);
    await refresh();
    return `${player} is withdrawn.`;
  };

  const entrants = table(
    [
      ["Entrant", ({ player }) => name(player)],
      ["State", ({ state }) => state && badge(state)],
      ["Connection", ({ player }) => describe(here.find((one) => one.entrant === player))],
      buttons(({ player, state }) =>
        state === "withdrawn"
          ? takesLatecomers && action("Take back", enter(player))
          : action("Withdraw", withdraw(player), `Withdraw ${player}? The results so far stay.`),
      ),
    ],
    tournament.entrants,
    (one) => one.seed,
  );
  const others = table(
    [
      ["Not entered", describe],
      [
        "",
        ({ player, connection, could_be }) =>
          h(
            "div",
            { class: "offers" },
            could_be.map((one) => action(`Is ${one.player}`, assign(one.player, connection))),
            takesLatecomers && player && action("Enter", enter(player)),
          ),
      ],
    ],
    strangers,
    (one) => one.connection,
  );
  const entrantChoice = tournament.entrants.map(({ player }) => [player, player]);
  const connectionChoice = here.map((one) => [one.connection, `${one.connection}: ${one.player}`]);
  const section = card(
    `Entrants: ${nameOf(tournament, games)}`,
    h("div", { class: "roster", key: "entrants" }, entrants),
    strangers.length > 0 && h("div", { class: "roster", key: "others" }, others),
    takesLatecomers &&
      keyed(
        "latecomer",
        form(
          ({ player }) => enter(player)(),
          field("Latecomer", h("input", { name: "player", required: true })),
          h("button", {}, "Add entrant"),
        ),
      ),
    here.length > 0 &&
      keyed(
        "assignment",
        form(
          ({ player, connection }) => assign(player, Number(connection), true)(),
          field("Connection", choice("connection", connectionChoice)),
          field("Plays for", choice("player", entrantChoice)),
          h("button", {}, "Assign"),
        ),
      ),
  );
  return keyed(tournament.id, section);
}

const name = (text) => h("bdi", { class: "name", title: text }, text);

const describe = (one) =>
  one && [
    name(one.player || "(no name)"),
    h(
      "div",
      { class: "muted" },
      `No. ${one.connection}, from ${one.address || "an unknown address"}`,
    ),
  ];

// Its options are keyed, so that what is chosen stays chosen when the list changes.
const choice = (control, options) =>
  h(
    "select",
    { name: control },
    options.map(([value, label]) => h("option", { value, key: value }, label)),
  );

function keyed(key, element) {
  element.dataset.key = key;
  return element;
}
