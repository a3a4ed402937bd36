// This card lists the connected clients, and lets the admin disconnect them.

import { actionButton } from "../_base/actions.js";
import { growingListOf, listView } from "../_base/lists.js";
import { call, get } from "../api.js";
import { h } from "../dom.js";
import { card, playerLink, table } from "../parts/layout.js";
import { buttonColumn } from "./_fields.js";

/** @typedef {import("./_fields.js").State} State */

const ROWS = 200;

/** Return all connections. The cards of entrants need every one of them. */
export async function loadConnections() {
  /** @type {any[]} */
  const all = [];
  for (;;) {
    const { connections, total } = await get("/api/admin/connections", { offset: all.length });
    all.push(...connections);
    if (!connections.length || all.length >= total) return all;
  }
}

/** @param {State} state */
export function connectionsCard(state) {
  const titles = new Map(state.settings.map(({ realm, title }) => [realm, title]));
  /** @type {import("../parts/layout.js").Column[]} */
  const columns = [
    ["Player", (one) => (one.player ? playerLink(one.player) : `${nameOf(one)} (no name)`)],
    ["Protocol", ({ realm }) => titles.get(realm), "wide"],
    ["Address", ({ address }) => address, "wide"],
    ["State", ({ match }) => (match ? h("a", { href: `/matches/${match}` }, "Playing") : "Idle")],
    buttonColumn((one) => kickButton(one, state)),
  ];
  const keyOf = (/** @type {any} */ one) => `${one.realm} ${one.connection}`;
  return card(
    "Players",
    listView(growingListOf("connections", state.connections, ROWS), {
      noun: "connections",
      ifEmpty: "Nobody is connected.",
      draw: (rows) => h("div", { class: "roster" }, table(columns, rows, keyOf)),
    }),
  );
}

/** @param {any} client */
const nameOf = ({ player, connection }) => player || `Connection ${connection}`;

/**
 * @param {any} client
 * @param {State} state
 */
function kickButton(client, { bots, games }) {
  const { realm, connection, player, match, entrant } = client;
  const isBot = bots.some((bot) => bot.name === player && games.get(bot.game).realm === realm);
  const sentences = [
    match
      ? "It is in a match, and this counts as leaving that match."
      : "If it is in a match by then, this counts as leaving that match.",
    entrant !== null && `${entrant} keeps its place in the tournament.`,
    isBot ? "This bot will not come back." : "It may connect again.",
  ];
  return actionButton({
    label: "Kick",
    confirm: {
      title: `Disconnect ${nameOf(client)}?`,
      text: sentences.filter(Boolean).join(" "),
      confirmLabel: "Disconnect",
    },
    async run() {
      await call("POST", `/api/admin/realms/${realm}/kick`, { connection });
      return `${nameOf(client)} is disconnected.`;
    },
  });
}
