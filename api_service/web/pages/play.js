// On this page a person plays a two-player game against a bot or anyone who is online.
// To the server, the page is one more Hanze client.

import { startPage } from "../_base/page.js";
import { embed, h } from "../dom.js";
import { card, empty, heading, query } from "../parts/layout.js";
import { guideAttention } from "../play/_focus.js";
import { load } from "../play/_load.js";
import { Session, storedMatch } from "../play/_session.js";
import { stage } from "../play/_stage.js";
import { isPlaying } from "../play/_state.js";
import { statusCard } from "../play/_status.js";
import { setupForm } from "../play/setup.js";

/** @typedef {import("../play/_state.js").State} State */

const TICK_MS = 250;

/** @param {HTMLElement} main */
export function show(main) {
  /** @type {import("../_base/page.js").Page<State>} */
  const page = startPage(main, {
    initial: initialState(),
    load,
    render: (_state, page) => render(page, session),
    afterRender: guideAttention,
    refreshMs: 1000,
  });
  const session = new Session(page);
  setInterval(() => {
    if (isPlaying(page.state) || page.state.search) page.set({ now: Date.now() });
  }, TICK_MS);
  addEventListener("beforeunload", (event) => isPlaying(page.state) && event.preventDefault());
  // A page that the Back button brings back from memory has lost its connection.
  addEventListener("pageshow", (event) => event.persisted && location.reload());
}

/** @returns {Partial<State>} */
function initialState() {
  const { match = null, record = null } = storedMatch();
  return {
    match,
    record,
    showsMatch: match !== null && (!match.ending || !query.game),
    gameId: query.game,
    opponent: "level:casual",
    online: [],
    challenges: [],
    search: null,
    pressedAt: 0,
    now: Date.now(),
  };
}

/**
 * @param {import("../_base/page.js").Page<State>} page
 * @param {Session} session
 */
function render(page, session) {
  const { state } = page;
  if (!state.offer.games.length) {
    return [heading("Play"), card(null, empty("This server offers no game to play here."))];
  }
  const form = setupForm(page, session);
  const board = stage(state, (move) => session.move(move));
  return [
    heading("Play"),
    h(
      "div",
      { class: "play" },
      statusCard(state, session),
      h("section", { class: "card setup", hidden: isPlaying(state) }, form),
      h("div", { class: "stage" }, board),
      card("On the wire", embed(session.log.element)),
    ),
  ];
}
