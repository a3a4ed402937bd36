// This page lists the lines that the server refused, newest first.

import { listView, loadPagedList } from "../_base/lists.js";
import { startPage } from "../_base/page.js";
import { games as knownGames } from "../api.js";
import { h } from "../dom.js";
import { spelledOut } from "../parts/_spelled-out.js";
import { card, field, heading, here, query, select, time } from "../parts/layout.js";
import { count } from "../words.js";

/**
 * @typedef {object} State
 * @property {Map<string, string>} realms The title of each protocol, by its name.
 * @property {import("../_base/lists.js").List} refusals
 */

// With `exact`, the address names one player, or with an empty name the connections without one.
const player = query.exact ? (query.player ?? "") : null;
const search = query.exact ? null : query.player?.trim() || null;

/** @param {HTMLElement} main */
export function show(main) {
  startPage(main, { load, render });
}

/** @returns {Promise<State>} */
async function load() {
  const [games, refusals] = await Promise.all([
    knownGames(),
    loadPagedList("/api/refusals", { realm: query.realm || null, player, search }, "refusals"),
  ]);
  const realms = new Map([...games.values()].map((game) => [game.realm, game.realm_title]));
  return { realms, refusals };
}

/** @param {State} state */
function render({ realms, refusals }) {
  const { dropped } = refusals.answer;
  return [
    heading(
      "Refused lines",
      h(
        "form",
        { class: "filters" },
        field("Protocol", select("realm", [["", "Any"], ...realms], query.realm)),
        field(
          "Player",
          h("input", { name: "player", value: query.player, placeholder: "Part of a name" }),
        ),
        h("button", {}, "Filter"),
      ),
    ),
    h(
      "p",
      { class: "lead" },
      "This is what a client sent and why the server would not take it, also where the protocol ",
      "itself stays silent. Text that could be private is replaced with … or ***. The list keeps ",
      "itself up to date. It holds only recent lines, and only some lines of a flood.",
    ),
    card(
      null,
      filterNotice(),
      listView(refusals, {
        noun: "lines",
        ifEmpty:
          query.realm || search || player !== null
            ? "No line in the log fits this filter."
            : "The log is empty.",
        draw: (rows) =>
          h(
            "ol",
            { class: "refusals whole-names" },
            rows.map((row) => entry(row, realms)),
          ),
      }),
      dropped > 0 &&
        h(
          "p",
          { class: "muted" },
          `The server has deleted ${count(dropped, "earlier line")} to make room for these.`,
        ),
    ),
  ];
}

/** Return a notice that says whose lines are shown, or nothing if everyone's are. */
function filterNotice() {
  if (player === null && search === null) return null;
  const nameless = h("a", { href: here({ player: null, exact: 1 }) }, "lines from before a login");
  const sentence = search
    ? [`This shows the names that contain “${search}”, and those `, nameless, " that contain it."]
    : player
      ? [`This shows only “${player}”, without the `, nameless, "."]
      : "This shows only the lines from before a login.";
  return h("p", { class: "notice", key: "filter" }, sentence);
}

/**
 * @param {any} refusal
 * @param {State["realms"]} realms
 */
function entry({ realm, player, name, at, match, withheld, line, reason }, realms) {
  const href = here({ player: name || null, exact: 1 });
  return h(
    "li",
    { key: `${realm} ${at} ${player}` },
    h(
      "div",
      {},
      h("a", { class: name ? "name" : "nameless", href, dir: "auto" }, name || "No name yet"),
      h(
        "small",
        {},
        realms.get(realm) ?? realm,
        " · ",
        time(at),
        match && [" · ", h("a", { href: `/matches/${match}` }, "match")],
      ),
    ),
    withheld
      ? h("p", { class: "muted" }, "This could give a secret away. A hand shows after its match.")
      : h("div", {}, line && h("pre", {}, spelledOut(line)), h("p", { class: "reason" }, reason)),
  );
}
