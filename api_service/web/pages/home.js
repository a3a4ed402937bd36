// The home page shows live boards, how to connect, who is online, and the public chat.

import { listView, loadGrowingList } from "../_base/lists.js";
import { startPage } from "../_base/page.js";
import { get, games as knownGames } from "../api.js";
import { embed, h } from "../dom.js";
import { Gallery } from "../parts/gallery.js";
import { card, empty, playerLink, table, time } from "../parts/layout.js";
import { count, listed, number } from "../words.js";

/**
 * @typedef {import("../_base/lists.js").List} List
 * @typedef {object} State
 * @property {any[]} games
 * @property {number} running How many matches are running.
 * @property {List} online
 * @property {List} chat
 */

const BOARDS = 6;
const LIVE_MATCHES = "/matches?status=live";
const gallery = new Gallery(new Map(), BOARDS);

/** @param {HTMLElement} main */
export function show(main) {
  startPage(main, { load, render });
}

/** @returns {Promise<State>} */
async function load() {
  const [games, live, online, chat] = await Promise.all([
    knownGames(),
    get("/api/matches", { status: "live", limit: 60 }),
    loadGrowingList("/api/online", {}, "players", 200),
    loadGrowingList("/api/chat", {}, "messages", 30),
  ]);
  gallery.games = games;
  await gallery.offer(oneOfEachGameFirst(live.matches));
  return { games: [...games.values()], running: live.total, online, chat };
}

/** @param {State} state */
function render({ games, running, online, chat }) {
  const realmTitles = new Map(games.map((game) => [game.realm, game.realm_title]));
  const figures = h(
    "p",
    { class: "figures" },
    h("a", { href: LIVE_MATCHES }, count(running, "match", "matches"), " running"),
    h("span", {}, count(online.total, "player"), " online"),
  );
  const left = [embed(gallery.element), galleryNote(running), howToConnect(games)];
  const right = [
    card("Online", whoIsOnline(online, realmTitles)),
    card("Public chat", chatLines(chat, realmTitles)),
  ];
  return [
    h("div", { class: "heading" }, h("h1", {}, "At the tables"), figures),
    h(
      "div",
      { class: "columns" },
      h("div", { class: "stack" }, left),
      h("div", { class: "stack" }, right),
    ),
  ];
}

/** @param {any[]} matches */
function oneOfEachGameFirst(matches) {
  const firsts = matches.filter((match) => match === matches.find((m) => m.game === match.game));
  return [...new Set([...firsts, ...matches])];
}

/** @param {number} running */
function galleryNote(running) {
  if (running > BOARDS) {
    return h(
      "p",
      { class: "pager" },
      `Showing ${BOARDS} of ${number(running)} running matches`,
      h("a", { class: "button", href: LIVE_MATCHES }, "List them all"),
    );
  }
  const hint = "No match is running. Connect a client, or start the server with bots that play: ";
  return !gallery.size && card(null, empty(hint, h("code", {}, "parlour serve --demo")));
}

/** @param {any[]} games */
function howToConnect(games) {
  const served = games.filter((game) => Object.keys(game.ports).length);
  const gamesByRealm = [...new Set(served.map((game) => game.realm))].map((realm) =>
    served.filter((game) => game.realm === realm),
  );
  const titles = (/** @type {any[]} */ games) => listed(games.map((game) => game.title));
  const port = (/** @type {[string, any]} */ [dialect, value]) =>
    h("span", { class: "port" }, h("code", {}, value), dialect && h("small", {}, dialect));
  const ports = (/** @type {any[]} */ [game]) =>
    h("span", { class: "seated" }, Object.entries(game.ports).map(port));
  const example = served.find((game) => game.realm === "hanze");
  return card(
    "How to connect",
    h(
      "p",
      {},
      "Point your client at ",
      h("code", {}, location.hostname),
      " and the port of its protocol. If it does not work, ",
      h("a", { href: "/refusals" }, "see why its lines were refused"),
      ".",
    ),
    table(
      [
        ["Protocol", ([game]) => game.realm_title],
        ["Games", titles],
        ["TCP port", ports],
      ],
      gamesByRealm,
    ),
    example && [
      h("p", {}, "You can also type the lines yourself:"),
      h(
        "pre",
        {},
        `nc ${location.hostname} ${example.ports[""]}\nlogin alice\nsubscribe ${example.title}`,
      ),
    ],
  );
}

/**
 * @param {List} online
 * @param {Map<string, string>} realmTitles
 */
function whoIsOnline(online, realmTitles) {
  const chip = (/** @type {any} */ { player, match }) =>
    h(
      "li",
      { key: player, class: match && "playing", title: match ? "In a match" : "Idle" },
      playerLink(player),
    );
  const draw = (/** @type {any[]} */ players) =>
    [...realmTitles].map(([realm, title]) => {
      const chips = players.filter((player) => player.realm === realm).map(chip);
      const list = h("ul", { class: "chips" }, chips);
      return chips.length > 0 && h("div", { key: realm }, h("h3", {}, title), list);
    });
  const { unnamed } = online.answer;
  return [
    listView(online, { noun: "players", ifEmpty: "Nobody is logged in.", draw }),
    unnamed > 0 &&
      h("p", { class: "muted" }, count(unnamed, "connection has", "connections have"), " no name."),
  ];
}

/**
 * @param {List} chat
 * @param {Map<string, string>} realmTitles
 */
function chatLines(chat, realmTitles) {
  const line = (/** @type {any} */ { realm, at, sender, text }) =>
    h(
      "li",
      {},
      h("div", {}, playerLink(sender), h("small", {}, realmTitles.get(realm), " · ", time(at))),
      h("p", { dir: "auto" }, text),
    );
  return listView(chat, {
    noun: "messages",
    ifEmpty: "Nobody has said anything yet.",
    draw: (messages) => h("ol", { class: "chat", tabindex: 0 }, messages.map(line)),
  });
}
