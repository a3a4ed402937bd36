// This card starts a tournament. It offers only the fields that apply to the game and the format.

import { actionForm, submitButton } from "../_base/actions.js";
import { call } from "../api.js";
import { h } from "../dom.js";
import { card, field, select } from "../parts/layout.js";
import { FORMATS, exclusion } from "../parts/tournament-words.js";
import { count, listed } from "../words.js";
import { classListFields, readClassList, takenText } from "./_class-list.js";
import { checkbox, numberInput, remembered, servedGames } from "./_fields.js";

const USUAL = { placeholder: "Default" };
const BUSY_CHOICES = [
  ["", "Default"],
  ["in", "Enter"],
  ["out", "Leave out"],
];

/**
 * @param {import("./_fields.js").State} state
 * @param {import("./_fields.js").AdminPage} page
 */
export function newTournamentCard(state, page) {
  const served = servedGames(state);
  const game = served.find(({ id }) => id === state.chosen.game) ?? served[0];
  if (!game) return null;
  const isDuel = game.max_players === 2;
  const formats = Object.entries(FORMATS).filter(([id]) => (id !== "tables") === isDuel);
  const [format] = formats.find(([id]) => id === state.chosen.format) ?? formats[0];
  const titles = served.map(({ id, title }) => [id, title]);
  return card(
    "Start a tournament",
    actionForm(
      "new-tournament",
      field("Game", remembered(page, "game", select("game", titles, game.id))),
      field("Format", remembered(page, "format", select("format", formats, format))),
      field("Name", h("input", { name: "name", maxlength: 60, placeholder: "Optional" })),
      field("Seconds between rounds", numberInput("pause_seconds", { value: 5, step: "any" })),
      h(
        "details",
        { class: "whole" },
        h("summary", {}, "More options"),
        h("div", { class: "form" }, moreOptions(game, format, page)),
      ),
      submitButton({
        label: "Start tournament",
        kind: "primary",
        keepsFields: true,
        run: (fields) => start(fields, page),
      }),
    ),
  );
}

/**
 * @param {any} game
 * @param {string} format
 * @param {import("./_fields.js").AdminPage} page
 */
function moreOptions({ id, min_players, max_players }, format, page) {
  return [
    ["swiss", "tables"].includes(format) &&
      field("Rounds", numberInput("rounds", { ...USUAL, min: 1 })),
    min_players < max_players &&
      field("Players per table", numberInput("table_size", { ...USUAL, min: 2 })),
    id === "roborally" && field("Course", h("input", { name: "scenario", ...USUAL })),
    field("Those now in a match", select("include_busy", BUSY_CHOICES)),
    field("Seconds per turn", numberInput("turn_seconds", { ...USUAL, step: "any" })),
    field("Move limit", numberInput("move_limit", { ...USUAL, min: 1 })),
    field(
      "Seconds to wait for a player",
      numberInput("patience_seconds", { ...USUAL, step: "any" }),
    ),
    classListFields(
      page,
      "players",
      "Players, one a line, best seed first",
      "Everyone who is here",
    ),
    h(
      "div",
      { class: "whole figures" },
      format === "round_robin" && checkbox("Twice, sides swapped", "twice"),
      checkbox("Know returning players by their address", "assign_by_address", true),
      checkbox("Start paused", "paused"),
    ),
  ];
}

/**
 * @param {import("../_base/actions.js").Fields} fields
 * @param {import("./_fields.js").AdminPage} page
 */
async function start({ values: { players: typed, include_busy: busy, ...order } }, page) {
  const classList = await readClassList(page, "players", typed);
  const { players, left_out, turn_seconds, paused_by } = await call("POST", "/api/tournaments", {
    ...order,
    include_busy: busy && busy === "in",
    players: classList?.names ?? null,
  });
  const sentences = [
    `Started with ${count(players.length, "player")} and ${turn_seconds} s a turn.`,
    paused_by === "admin" && "No match starts until you resume it.",
    classList?.column.heading && `It took ${takenText(classList)}`,
    left_out.length > 0 && `Left out: ${listed(left_out.map(exclusion))}.`,
  ];
  return sentences.filter(Boolean).join(" ");
}
