// @ts-nocheck
// What is going on, each row with what the admin can do about it.

import { call } from "../api.js";
import { h } from "../dom.js";
import { badge, empty, playerLink, table } from "../parts/layout.js";
import { isOpen, nameOf, news, progress } from "../parts/tournament-words.js";
import { listed, namesIn, number } from "../words.js";
import { action } from "./actions.js";

export const buttons = (make) => ["", (row) => h("div", { class: "actions" }, make(row)), "brief"];
const andMore = (total, shown) =>
  total > shown.length && h("p", { class: "muted" }, `And ${number(total - shown.length)} more.`);

export const post = (refresh, done, path, body) => async () => {
  await call("POST", path, body);
  await refresh();
  return done;
};

export function tournamentRows(tournaments, games, refresh) {
  const open = tournaments.filter(isOpen);
  if (!open.length) return empty("No tournament is running.");
  const steer = (one, verb, done) => post(refresh, done, `/api/tournaments/${one.id}/${verb}`);
  return table(
    [
      ["Tournament", (one) => h("a", { href: `/tournaments/${one.id}` }, nameOf(one, games))],
      [
        "State",
        (one) => [badge(one.status), " ", progress(one), h("div", { class: "muted" }, news(one))],
      ],
      buttons((one) => [
        one.paused_by === "admin"
          ? action("Resume", steer(one, "resume", "The tournament goes on."))
          : action("Pause", steer(one, "pause", "No new match will start.")),
        one.waiting_for.length > 0 &&
          action(
            "Stop waiting",
            steer(one, "resume?force=true", "The tournament goes on."),
            "Go on without those who are away, and abort other matches that entrants are in?",
          ),
        action(
          "Cancel",
          steer(one, "cancel", "The tournament is cancelled."),
          `Cancel ${nameOf(one, games)}? Its running matches are aborted.`,
        ),
      ]),
    ],
    open,
    (one) => one.id,
  );
}

export function matchRows({ total, matches }, games, refresh) {
  if (!total) return empty("No match is running.");
  const abort = ({ id }, query, done) =>
    post(refresh, done, `/api/admin/matches/${id}/abort${query}`);
  const question = (match) => `Abort the match of ${listed(namesIn(match))}`;
  return [
    table(
      [
        [
          "Match",
          ({ id, game }) => h("a", { href: `/matches/${id}` }, games.get(game).title),
          "brief",
        ],
        ["Players", (match) => h("span", { class: "seated" }, namesIn(match).map(playerLink))],
        buttons((match) => [
          match.tournament &&
            action(
              "Play again",
              abort(match, "?replay=true", "The match will be played again."),
              `${question(match)}, and have it played again?`,
            ),
          action(
            "Abort",
            abort(match, "", "The match is aborted."),
            `${question(match)}? It will count for nobody.`,
          ),
        ]),
      ],
      matches,
      (match) => match.id,
    ),
    andMore(total, matches),
  ];
}

export function playerRows({ total, connections }, games, refresh) {
  if (!total) return empty("Nobody is connected.");
  const titleOf = (realm) => [...games.values()].find((game) => game.realm === realm).realm_title;
  const called = ({ player, connection }) => player || `Connection ${connection}`;
  const kick = (one) =>
    post(refresh, `${called(one)} is disconnected.`, `/api/admin/realms/${one.realm}/kick`, {
      connection: one.connection,
    });
  return [
    table(
      [
        ["Player", (one) => (one.player ? playerLink(one.player) : `${called(one)} (no name)`)],
        ["Protocol", ({ realm }) => titleOf(realm), "wide"],
        ["Address", ({ address }) => address, "wide"],
        [
          "State",
          ({ match }) => (match ? h("a", { href: `/matches/${match}` }, "Playing") : "Idle"),
        ],
        buttons((one) =>
          action("Kick", kick(one), `Disconnect ${called(one)}? That counts as leaving a match.`),
        ),
      ],
      connections,
      ({ realm, connection }) => `${realm} ${connection}`,
    ),
    andMore(total, connections),
  ];
}
