// This card shows a tournament's entrants, and which connection plays for each of them.

import { actionButton, actionForm, submitButton } from "../_base/actions.js";
import { address, call } from "../api.js";
import { h } from "../dom.js";
import { badge, field, select, table } from "../parts/layout.js";
import { nameOf } from "../parts/tournament-words.js";
import { loadConnections } from "./_connections.js";
import { buttonColumn } from "./_fields.js";

/**
 * @typedef {import("./_fields.js").State} State
 * @typedef {import("../parts/layout.js").Column} Column
 */

/** @type {Record<string, string>} What a withdrawal means in each format. */
const AFTER_WITHDRAWAL = {
  round_robin: "They lose each remaining match by walkover.",
  knockout: "If they have another match, they lose it by walkover. This cannot be undone.",
  swiss: "They are not paired again. If this round has begun, a match that is due is a walkover.",
  tables: "They get no seat at any later table.",
};

/**
 * @param {any} tournament
 * @param {State} state
 */
export function entrantsCard(tournament, state) {
  const clients = clientsOf(tournament, state.connections);
  const strangers = clients.filter((one) => one.entrant === null);
  return h(
    "section",
    { class: "card", key: tournament.id },
    h("h2", {}, `Entrants: ${nameOf(tournament, state.games)}`),
    h("div", { class: "roster", key: "entrants" }, entrantsTable(tournament, clients)),
    strangers.length > 0 &&
      h("div", { class: "roster", key: "others" }, strangersTable(tournament, strangers)),
    takesLatecomers(tournament) && latecomerForm(tournament),
    clients.length > 0 && assignForm(tournament, clients),
  );
}

/**
 * Return an alert for each client that got an entrant's place only because of its address.
 * @param {any} tournament
 * @param {State} state
 */
export function guessAlerts(tournament, { connections }) {
  /** @type {any[]} */
  const entrants = tournament.entrants;
  const guessed = entrants.filter((one) => one.guessed_client && one.state !== "withdrawn");
  return guessed.map(({ player, seed, guessed_client: name }) => {
    const client = clientsOf(tournament, connections).find((one) => one.entrant === player);
    const sentence =
      `${name} has taken the place of ${player}, because it came from the same address. ` +
      `Its results count for ${player}. ${client ? "" : "It is not connected at the moment."}`;
    const yes = actionButton({
      label: `Yes, it is ${player}`,
      run: () => assign(tournament, player, client.connection),
    });
    const no = actionButton({
      label: "No, free the place",
      async run() {
        await call("DELETE", address(`${pathOf(tournament)}/assign`, { player }));
        return `${name} gets no more matches for ${player}.`;
      },
    });
    return h(
      "div",
      { class: "notice failed guess", role: "alert", key: `${tournament.id} ${seed}` },
      h("p", {}, sentence),
      h("div", { class: "actions" }, client && yes, no),
    );
  });
}

/** @param {any} tournament */
const pathOf = ({ id }) => `/api/tournaments/${id}`;

/** @param {any} tournament */
const takesLatecomers = ({ format }) => format !== "knockout";

/**
 * @param {any} tournament
 * @param {any[]} connections
 */
const clientsOf = ({ id }, connections) => connections.filter((one) => one.tournament === id);

/**
 * @param {any} tournament
 * @param {string} player
 */
async function enter(tournament, player) {
  await call("POST", `${pathOf(tournament)}/entrants`, { player });
  return `${player} is entered.`;
}

/**
 * @param {any} tournament
 * @param {string} player
 * @param {number} connection
 */
async function assign(tournament, player, connection, replace = false) {
  await call("POST", `${pathOf(tournament)}/assign`, { player, connection, replace });
  return `Connection ${connection} plays for ${player}.`;
}

/**
 * @param {any} tournament
 * @param {any[]} clients
 */
function entrantsTable(tournament, clients) {
  /** @param {any} entrant */
  const buttons = ({ player, state }) =>
    state !== "withdrawn"
      ? withdrawButton(tournament, player)
      : takesLatecomers(tournament) &&
        actionButton({ label: "Take back", run: () => enter(tournament, player) });
  /** @type {Column[]} */
  const columns = [
    ["Entrant", ({ player }) => nameTag(player)],
    ["State", ({ state }) => state && badge(state)],
    ["Connection", ({ player }) => describe(clients.find((one) => one.entrant === player))],
    buttonColumn(buttons),
  ];
  return table(columns, tournament.entrants, (one) => one.seed);
}

/**
 * @param {any} tournament
 * @param {string} player
 */
const withdrawButton = (tournament, player) =>
  actionButton({
    label: "Withdraw",
    confirm: {
      title: `Withdraw ${player}?`,
      text:
        "A running match is played to its end. Their results so far stay, but they rank last. " +
        AFTER_WITHDRAWAL[tournament.format],
      confirmLabel: "Withdraw",
    },
    async run() {
      await call("DELETE", address(`${pathOf(tournament)}/entrants`, { player }));
      return `${player} is withdrawn.`;
    },
  });

/**
 * Return the connections that play for no entrant, each with the entrants that it could be.
 * @param {any} tournament
 * @param {any[]} strangers
 */
function strangersTable(tournament, strangers) {
  /** @param {{ player: string, connection: number, could_be: { player: string }[] }} stranger */
  const offers = ({ player, connection, could_be }) =>
    h(
      "div",
      { class: "offers" },
      could_be.map((away) =>
        actionButton({
          label: `Is ${away.player}`,
          run: () => assign(tournament, away.player, connection),
        }),
      ),
      takesLatecomers(tournament) &&
        player &&
        actionButton({ label: "Enter", run: () => enter(tournament, player) }),
    );
  /** @type {Column[]} */
  const columns = [
    ["Not entered", describe],
    ["", offers],
  ];
  return table(columns, strangers, (one) => one.connection);
}

/** @param {any} tournament */
const latecomerForm = (tournament) =>
  actionForm(
    "latecomer",
    field("Latecomer", h("input", { name: "player", required: true })),
    submitButton({
      label: "Add entrant",
      kind: "plain",
      async confirm({ values: { player } }) {
        const folded = (/** @type {string} */ name) => name.trim().toLowerCase();
        const client = clientsOf(tournament, await loadConnections()).find(
          (one) => folded(one.player) === folded(player),
        );
        if (!client?.entrant || folded(client.entrant) === folded(player)) return null;
        return {
          title: `Enter ${player} under its own name?`,
          text: `It plays for ${client.entrant}, who will then have no connection.`,
          confirmLabel: "Enter it",
        };
      },
      run: ({ values }) => enter(tournament, values.player),
    }),
  );

/**
 * @param {any} tournament
 * @param {any[]} clients
 */
function assignForm(tournament, clients) {
  /** @type {any[]} */
  const entrants = tournament.entrants.filter(
    (/** @type {any} */ one) => one.state !== "withdrawn",
  );
  const connections = clients.map((one) => [one.connection, numbered(one)]);
  const names = entrants.map(({ player }) => [player, player]);
  // The server replaces a connected entrant's client only if the admin was asked about just that.
  let replace = false;
  return actionForm(
    "assignment",
    field("Connection", requiredChoice("connection", connections)),
    field("Plays for", requiredChoice("player", names)),
    submitButton({
      label: "Assign",
      kind: "plain",
      async confirm({ values: { player, connection } }) {
        const now = clientsOf(tournament, await loadConnections());
        const chosen = now.find((one) => one.connection === Number(connection));
        const holder = now.find((one) => one.entrant === player && one !== chosen);
        const robbed = chosen?.entrant !== player && chosen?.entrant;
        replace = Boolean(chosen && holder);
        if (!chosen || !(holder || robbed)) return null;
        const sentences = [
          holder && `Connection ${numbered(holder)} plays for ${player}, and will lose that place.`,
          robbed && `${robbed} will have no connection, and may lose matches by walkover.`,
        ];
        return {
          title: `Let connection ${numbered(chosen)} play for ${player}?`,
          text: sentences.filter(Boolean).join(" "),
          confirmLabel: "Assign it",
        };
      },
      run: ({ values }) => assign(tournament, values.player, Number(values.connection), replace),
    }),
  );
}

/**
 * Return a drop-down list in which nothing is chosen at first.
 * @param {string} name
 * @param {any[][]} options
 */
function requiredChoice(name, options) {
  const list = select(name, [["", "Choose…"], ...options], "");
  list.required = true;
  return list;
}

/** @param {any} client */
const numbered = ({ connection, player }) => `${connection} (${player || "no name"})`;

/** @param {string} text */
const nameTag = (text) => h("bdi", { class: "name", title: text }, text);

/** @param {any} client */
function describe(client) {
  if (!client) return null;
  const origin = `No. ${client.connection}, from ${client.address || "an unknown address"}`;
  return [nameTag(client.player || "(no name)"), h("div", { class: "muted" }, origin)];
}
