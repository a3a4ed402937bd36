// @ts-nocheck
import { games as knownGames, get, keepFresh } from "../api.js";
import { h, patch } from "../dom.js";
import { Gallery } from "../parts/gallery.js";
import { card, empty, playerLink, table, time } from "../parts/layout.js";
import { count, listed, number } from "../words.js";

const BOARDS = 6;

export async function show(main) {
  const games = await knownGames();
  const served = [...games.values()].filter((game) => Object.keys(game.ports).length);
  const realmTitles = new Map([...games.values()].map((game) => [game.realm, game.realm_title]));
  const gallery = new Gallery(games, BOARDS);
  const [figures, idle, online, chat] = [
    h("p", { class: "figures" }),
    h("div"),
    h("div"),
    h("div"),
  ];
  main.append(
    h("div", { class: "heading" }, h("h1", {}, "At the tables"), figures),
    h(
      "div",
      { class: "columns" },
      h("div", { class: "stack" }, gallery.element, idle, howToConnect(served)),
      h("div", { class: "stack" }, card("Online", online), card("Public chat", chat)),
    ),
  );

  await keepFresh(async () => {
    const [running, present, said] = await Promise.all([
      get("/api/matches", { status: "live", limit: 60 }),
      get("/api/online", { limit: 200 }),
      get("/api/chat", { limit: 30 }),
    ]);
    await gallery.offer(oneOfEachGameFirst(running.matches));
    patch(
      figures,
      h(
        "a",
        { href: "/matches?status=live" },
        count(running.total, "match", "matches"),
        " running",
      ),
      h("span", {}, count(present.total, "player"), " online"),
    );
    patch(
      idle,
      !gallery.size &&
        card(
          null,
          empty(
            "No match is running. Connect a client, or start the server with bots that play: ",
            h("code", {}, "parlour serve --demo"),
          ),
        ),
    );
    patch(online, whoIsOnline(present, realmTitles));
    patch(chat, chatLines(said.messages, realmTitles));
  });
}

function oneOfEachGameFirst(matches) {
  const firsts = matches.filter((match) => match === matches.find((m) => m.game === match.game));
  return [...new Set([...firsts, ...matches])];
}

function howToConnect(served) {
  const realms = [...new Set(served.map((game) => game.realm))].map((realm) =>
    served.filter((game) => game.realm === realm),
  );
  const port = ([dialect, value]) =>
    h("span", { class: "port" }, h("code", {}, value), dialect && h("small", {}, dialect));
  const hanze = served.find((game) => game.realm === "hanze");
  return card(
    "How to connect",
    h(
      "p",
      {},
      "Point your client at ",
      h("code", {}, location.hostname),
      " and the port of its ",
      "protocol. If it misbehaves, ",
      h("a", { href: "/refusals" }, "see why lines were refused"),
      ".",
    ),
    table(
      [
        ["Protocol", ([game]) => game.realm_title],
        ["Games", (games) => listed(games.map((game) => game.title)), "wide"],
        [
          "TCP port",
          ([game]) => h("span", { class: "seated" }, Object.entries(game.ports).map(port)),
        ],
      ],
      realms,
    ),
    hanze && [
      h("p", {}, "Or play by hand:"),
      h(
        "pre",
        {},
        `nc ${location.hostname} ${hanze.ports[""]}\nlogin alice\nsubscribe Tic-tac-toe`,
      ),
    ],
  );
}

function whoIsOnline({ total, unnamed, players }, realmTitles) {
  const chip = ({ player, match }) =>
    h(
      "li",
      { key: player, class: match && "playing", title: match ? "In a match" : "Idle" },
      playerLink(player),
    );
  const groups = [...realmTitles].map(([realm, title]) => {
    const present = players.filter((player) => player.realm === realm);
    return (
      present.length > 0 &&
      h("div", { key: realm }, h("h3", {}, title), h("ul", { class: "chips" }, present.map(chip)))
    );
  });
  return [
    total ? groups : empty("Nobody is logged in."),
    total > players.length &&
      h("p", { class: "muted" }, `And ${number(total - players.length)} more.`),
    unnamed > 0 &&
      h("p", { class: "muted" }, `${count(unnamed, "connection")} without a name yet.`),
  ];
}

function chatLines(messages, realmTitles) {
  if (!messages.length) return empty("Nobody has said anything yet.");
  return h(
    "ol",
    { class: "chat", tabindex: 0 },
    messages.map(({ realm, at, sender, text }) =>
      h(
        "li",
        {},
        h("div", {}, playerLink(sender), h("small", {}, realmTitles.get(realm), " · ", time(at))),
        h("p", { dir: "auto" }, text),
      ),
    ),
  );
}
