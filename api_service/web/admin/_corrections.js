// This card voids and restores matches, and erases names. Each action first asks the server what
// it would change, and shows that to the admin.

import { actionButton, actionForm, submitButton } from "../_base/actions.js";
import { UserError } from "../_base/errors.js";
import { listView } from "../_base/lists.js";
import { address, call, get } from "../api.js";
import { h } from "../dom.js";
import { card, field, select, table } from "../parts/layout.js";
import { nameOf } from "../parts/tournament-words.js";
import { count, listed, namesIn, number, result } from "../words.js";
import { buttonColumn } from "./_fields.js";

/**
 * @typedef {Map<string, any>} Games
 * @typedef {import("../_base/actions.js").Values} Values
 * @typedef {object} Correction The server's answer to a correction, or to a dry run of it.
 * @property {number} matches
 * @property {number} changed
 * @property {boolean} recounting
 * @property {any[]} tournaments
 * @property {boolean} tournaments_pending
 * @typedef {object} Subject The matches that a correction is about.
 * @property {string} path The start of the route's path.
 * @property {object} [body]
 * @property {(planned: Correction) => Promise<string>} describe Names them for the question.
 */

const SEASONS = [
  ["", "All seasons"],
  ["current", "This season"],
];
const ERASED = "(erased)"; // This stands in a match in place of an erased name.
const OTHER_PLACES = "chat, refused lines, replays or tournaments";

/** @param {import("./_fields.js").State} state */
export function correctionsCard({ games, backlog, voided }) {
  const work = [
    backlog.recounting && `Recounting; ${matchCount(backlog.matches_to_recount)} to go.`,
    backlog.erasing && "Searching the replays for an erased name.",
  ].filter(Boolean);
  const titles = [...games.values()].map(({ id, title }) => [id, title]);
  return card(
    "Corrections",
    work.length > 0 && h("p", { class: "notice", key: "backlog" }, work.join(" ")),
    h("p", { class: "muted" }, "A voided match stays stored, but counts for no highscore."),
    h(
      "div",
      { class: "stack" },
      actionForm(
        "match",
        field("Match id or address", h("input", { name: "match_id", required: true })),
        h(
          "div",
          { class: "actions" },
          submitButton({ label: "Void match", ...voiding(typedMatch, games) }),
          submitButton({ label: "Restore match", ...restoring(typedMatch, games) }),
        ),
      ),
      actionForm(
        "player",
        field("All matches of", h("input", { name: "player", required: true })),
        field("Within", select("game", [["", "All games"], ...titles])),
        field("During", select("season", SEASONS)),
        h(
          "div",
          { class: "whole actions" },
          submitButton({ label: "Void all", ...voiding(playersMatches, games) }),
          submitButton({ label: "Restore all", ...restoring(playersMatches, games) }),
          eraseButton(),
        ),
      ),
    ),
    voided.total > 0 && voidedList(voided, games),
  );
}

/** @param {number} n */
const matchCount = (n) => count(n, "match", "matches");

/**
 * @param {number | string} id
 * @returns {Subject}
 */
const oneMatch = (id) => ({
  path: `/api/admin/matches/${id}`,
  async describe() {
    const match = await get(`/api/matches/${id}`);
    return `the match of ${listed(namesIn(match))}`;
  },
});

/** @param {Values} values */
function typedMatch({ match_id }) {
  const id = /^(?:.*\/)?(\d+)(?:[?#].*)?$/.exec(match_id.trim())?.[1];
  if (!id) throw new UserError("Give a match's id, which is a number, or the address of its page.");
  return oneMatch(id);
}

/**
 * @param {Values} values
 * @returns {Subject}
 */
const playersMatches = (values) => ({
  path: "/api/admin/players",
  body: values,
  describe: async ({ changed, matches }) =>
    `${changed && changed < matches ? `${number(changed)} of ` : ""}${matchCount(matches)} ` +
    `of ${values.player}`,
});

/**
 * @param {Subject} subject
 * @param {"void" | "unvoid"} verb
 * @param {import("../api.js").Query} [query]
 * @returns {Promise<Correction>}
 */
const send = ({ path, body }, verb, query) => call("POST", address(`${path}/${verb}`, query), body);

/**
 * Return the question and the work of a button that voids matches.
 * @param {(values: Values) => Subject} subjectOf
 * @param {Games} games
 * @returns {Omit<import("../_base/actions.js").Action, "label">}
 */
const voiding = (subjectOf, games) => ({
  keepsFields: true,
  async confirm({ values }) {
    const subject = subjectOf(values);
    const planned = await send(subject, "void", { dry_run: true });
    const knockouts = planned.tournaments.filter(({ format }) => format === "knockout");
    const counting = planned.tournaments.filter(
      (one) => one.format !== "knockout" && one.removed < one.matches,
    );
    const names = listed(counting.map((one) => nameOf(one, games)));
    const sentences = [
      planned.changed
        ? "A voided match counts for no rating or highscore."
        : "This is void already.",
      counting.length > 0 && `The points in ${names} stay, unless you tick the box.`,
      ...knockouts.map((one) => knockoutSentence(one, games)),
      "You can undo this with Restore.",
    ];
    return {
      title: `Void ${await subject.describe(planned)}?`,
      text: sentences.filter(Boolean).join(" "),
      checkbox: counting.length ? `Also recompute the standings of ${names}` : undefined,
      confirmLabel: "Void",
    };
  },
  async run({ values, isChecked }) {
    const done = await send(subjectOf(values), "void", { standings: isChecked });
    return outcome("Voided", done, games);
  },
});

/**
 * Return the question and the work of a button that restores voided matches.
 * @param {(values: Values) => Subject} subjectOf
 * @param {Games} games
 * @returns {Omit<import("../_base/actions.js").Action, "label">}
 */
const restoring = (subjectOf, games) => ({
  kind: "plain",
  keepsFields: true,
  async confirm({ values }) {
    const subject = subjectOf(values);
    const planned = await send(subject, "unvoid", { dry_run: true });
    if (!planned.changed) return null;
    const affected = planned.tournaments.filter(({ removed }) => removed > 0);
    const names = listed(affected.map((one) => nameOf(one, games)));
    const sentences = [
      `A restored match counts again for the highscores${names && `, and in ${names}`}.`,
      subject.body && "A match that was also voided by its id or with another player stays void.",
    ];
    return {
      title: `Restore ${await subject.describe(planned)}?`,
      text: sentences.filter(Boolean).join(" "),
      confirmLabel: "Restore",
    };
  },
  run: async ({ values }) => outcome("Restored", await send(subjectOf(values), "unvoid"), games),
});

/**
 * @param {any} tournament
 * @param {Games} games
 */
const knockoutSentence = (tournament, games) =>
  `${nameOf(tournament, games)} is a knockout, so its results stay as they are.`;

/**
 * Return the sentences that say what a correction has done.
 * @param {string} verb
 * @param {Correction} done
 * @param {Games} games
 */
function outcome(verb, { matches, changed, recounting, tournaments, tournaments_pending }, games) {
  const effects = tournaments.map((one) => {
    if (one.format === "knockout") return knockoutSentence(one, games);
    const name = nameOf(one, games);
    if (one.removed) return `The standings of ${name} leave out ${matchCount(one.removed)}.`;
    return `The standings of ${name} ${verb === "Voided" ? "keep" : "include"} the points.`;
  });
  const sentences = [
    `${verb} ${number(changed)} of ${matchCount(matches)}.`,
    recounting ? "The recount goes on." : "The highscores are up to date.",
    ...effects,
    tournaments_pending && "A running tournament will show this when its lobby answers again.",
  ];
  return sentences.filter(Boolean).join(" ");
}

const eraseButton = () =>
  submitButton({
    label: "Erase name",
    async confirm({ values: { player } }) {
      const { total } = await get("/api/matches", { player, limit: 1 });
      const effect = total
        ? `This voids ${matchCount(total)} in all games and seasons, and deletes the replays.`
        : `${nobodyCalled(player)} The name will still be erased if it is in ${OTHER_PLACES}.`;
      const text = `${effect} It cannot be undone.`;
      return { title: `Erase the name ${player}?`, text, confirmLabel: "Erase for good" };
    },
    async run({ values: { player } }) {
      const done = await call("POST", "/api/admin/players/erase", { player });
      if (done.matches) return outcome("Erased from", done, new Map());
      return `${nobodyCalled(player)} If the name was in ${OTHER_PLACES}, it is erased there.`;
    },
  });

/** @param {string} name */
const nobodyCalled = (name) => `Nobody called ${name} has a stored match; check the spelling.`;

/**
 * @param {import("../_base/lists.js").List} voided
 * @param {Games} games
 */
function voidedList(voided, games) {
  /** @type {import("../parts/layout.js").Column[]} */
  const columns = [
    ["Match", ({ id, game }) => h("a", { href: `/matches/${id}` }, games.get(game).title), "brief"],
    ["Players", (match) => listed(namesIn(match))],
    ["Result", result, "wide"],
    buttonColumn((match) =>
      namesIn(match).includes(ERASED)
        ? h("span", { class: "muted" }, "Void for good")
        : actionButton({ label: "Restore", ...restoring(() => oneMatch(match.id), games) }),
    ),
  ];
  const draw = (/** @type {any[]} */ rows) =>
    h(
      "div",
      { class: "roster" },
      table(columns, rows, ({ id }) => id),
    );
  return [
    h("h3", {}, h("a", { href: "/matches?voided=true" }, `Voided: ${number(voided.total)}`)),
    listView(voided, { noun: "voided matches", ifEmpty: "No match is voided.", draw }),
  ];
}
