// @ts-nocheck
import { call } from "../api.js";
import { h, patch } from "../dom.js";
import { card, field, select } from "../parts/layout.js";
import { FORMATS, exclusion } from "../parts/tournament-words.js";
import { count, listed } from "../words.js";
import { form, numberInput, tick } from "./actions.js";

export function newTournament(games, refresh) {
  const game = select(
    "game",
    games.map(({ id, title }) => [id, title]),
  );
  const format = select("format", []);
  const usual = { placeholder: "Default" };
  const rounds = field("Rounds", numberInput("rounds", { ...usual, min: 1 }));
  const tableSize = field("Players per table", numberInput("table_size", { ...usual, min: 2 }));
  const scenario = field("Course", h("input", { name: "scenario", ...usual }));
  const twice = tick("Twice, sides swapped", "twice");

  function offerFormats() {
    const isDuel = games.find(({ id }) => id === game.value)?.max_players === 2;
    const formats = Object.entries(FORMATS).filter(([id]) => (id !== "tables") === isDuel);
    patch(
      format,
      formats.map(([value, label]) => h("option", { value, key: value }, label)),
    );
    offerFields();
  }

  function offerFields() {
    const { min_players, max_players } = games.find(({ id }) => id === game.value) ?? {};
    for (const [label, applies] of [
      [rounds, ["swiss", "tables"].includes(format.value)],
      [tableSize, min_players < max_players],
      [scenario, game.value === "roborally"],
      [twice, format.value === "round_robin"],
    ])
      label.hidden = label.querySelector("input").disabled = !applies;
  }

  async function start({ players: typed = "", busy, ...order }) {
    const names = typed
      .split("\n")
      .map((name) => name.trim())
      .filter(Boolean);
    const { id, players, left_out } = await call("POST", "/api/tournaments", {
      ...order,
      include_busy: busy && busy === "in",
      players: names.length ? names : null,
    });
    await refresh();
    return [
      `Started with ${count(players.length, "player")}. `,
      left_out.length > 0 && `Left out: ${listed(left_out.map(exclusion))}. `,
      h(
        "a",
        { href: `/tournaments/${id}?projector=1`, target: "_blank" },
        "Open the projector view",
      ),
    ];
  }

  [game.onchange, format.onchange] = [offerFormats, offerFields];
  offerFormats();
  return card(
    "Start a tournament",
    form(
      start,
      field("Game", game),
      field("Format", format),
      field("Name", h("input", { name: "name", maxlength: 60, placeholder: "Optional" })),
      field("Seconds between rounds", numberInput("pause_seconds", { value: 5, step: "any" })),
      h(
        "details",
        { class: "whole" },
        h("summary", {}, "More options"),
        h(
          "div",
          { class: "form" },
          rounds,
          tableSize,
          scenario,
          field(
            "Those now in a match",
            select("busy", [
              ["", "Default"],
              ["in", "Enter"],
              ["out", "Leave out"],
            ]),
          ),
          field("Seconds per turn", numberInput("turn_seconds", { ...usual, step: "any" })),
          field("Move limit", numberInput("move_limit", { ...usual, min: 1 })),
          field(
            "Seconds to wait for a player",
            numberInput("patience_seconds", { ...usual, step: "any" }),
          ),
          h(
            "div",
            { class: "whole" },
            field(
              "Players, one a line, best seed first",
              h("textarea", { name: "players", rows: 3, placeholder: "Everyone who is here" }),
            ),
          ),
          h(
            "div",
            { class: "whole figures" },
            twice,
            tick("Know returning players by their address", "assign_by_address", true),
            tick("Start paused", "paused"),
          ),
        ),
      ),
      h("button", { class: "primary" }, "Start tournament"),
    ),
  );
}
