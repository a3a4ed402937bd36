// This module holds the connection of /play. It sends what the user asks for, and puts what the
// server says into the page's state.

import { UserError, userErrorOrThrow } from "../_base/errors.js";
import { onOutageEnd } from "../_base/outage.js";
import { address, call } from "../api.js";
import { loadGuestRule } from "./_load.js";
import { loginFor, refusedNameText, rememberLogin, storedLogin } from "./_login.js";
import { afterEvent, chosenGame, isPlaying, recordOf, withoutChallenge } from "./_state.js";
import { Client, Refusal } from "./client.js";
import { wireLog } from "./wire-log.js";

/** @typedef {import("./_state.js").State} State */

const STORED_MATCH = "parlour.match";
const STORED_KEY = "parlour.connection-key";
const RESUME_FOR_MS = 10_000; // The server keeps a seat for this long.
const RESUME_PAUSE_MS = 500;
const REPLACED = "Another client may have logged in as your team.";
const NAME_RULE = 'A name has at most 64 characters, and none of these: " \\ , : { } [ ]';

/**
 * Return the match that this tab showed before it was reloaded, as a part of the state.
 * @returns {Partial<State>}
 */
export const storedMatch = () => JSON.parse(sessionStorage.getItem(STORED_MATCH) ?? "{}");

export class Session {
  log = wireLog();
  #page;
  /** @type {Client | null} */
  #client = null;
  #resumeUntil = 0;
  /** @type {import("./client.js").GameEvent[] | null} They wait until the user's name is known. */
  #heldEvents = null;

  /** @param {import("../_base/page.js").Page<State>} page */
  constructor(page) {
    this.#page = page;
    addEventListener("pagehide", () => {
      const { match, record } = page.state;
      // The result is left out, because the page requests it again after a reload.
      const stored = { match, record: record && { ...record, result: null } };
      sessionStorage.setItem(STORED_MATCH, JSON.stringify(stored));
    });
    onOutageEnd(() => page.state.connectionTrouble === "offline" && page.set({ error: null }));
    if (isPlaying(page.state)) this.#resume();
  }

  /**
   * Log in, and look for a match in the way that the form says.
   * @param {string} name A guest's name, or a team's login.
   * @param {string} opponent The value of the form's choice, such as "level:casual".
   */
  seek(name, opponent) {
    return this.#attempt(async () => {
      this.#page.set({ pressedAt: Date.now() });
      const [, kind, who] = /^(\w+):(.*)$/s.exec(opponent) ?? [];
      const game = chosenGame(this.#page.state);
      await this.#logIn(name);
      await this.#endSearch();
      if (kind === "wait") return this.#setSearch("wait", "");
      if (kind === "queue") {
        await this.#ask(`subscribe ${game.title}`);
        return this.#setSearch("queue", game.title);
      }
      const botAddress = address("/api/play/opponents", { game: game.id, level: who });
      const player = kind === "level" ? (await call("POST", botAddress)).name : who;
      const seconds = this.#page.state.offer.turn_seconds;
      await this.#ask(`challenge "${player}" "${game.title}" ${seconds}`);
      this.#setSearch("challenge", player);
    });
  }

  /** Withdraw the user's challenge or subscription. The user stays logged in. */
  withdraw() {
    return this.#attempt(async () => {
      await this.#endSearch();
      this.#setSearch("wait", "");
    });
  }

  /** @param {Record<string, string>} challenge */
  accept(challenge) {
    const { challenges } = this.#page.state;
    this.#page.set({ ...withoutChallenge(challenges, challenge), pressedAt: Date.now() });
    return this.#attempt(() => this.#ask(`challenge accept ${challenge.CHALLENGENUMBER}`));
  }

  /** @param {string | number} move */
  move(move) {
    const { match } = this.#page.state;
    if (!match?.isMyTurn) return;
    this.#page.set({ match: { ...match, isMyTurn: false } });
    this.#attempt(() => this.#ask(`move ${move}`));
  }

  /** @param {number} number The match that the user was asked about. It may have ended since. */
  async resign(number) {
    const { state } = this.#page;
    if (!isPlaying(state) || state.match?.number !== number) return;
    await this.#attempt(() => this.#ask("forfeit"));
  }

  /** @param {() => Promise<void>} work */
  async #attempt(work) {
    this.#page.set({ error: null });
    try {
      await work();
    } catch (error) {
      this.#page.set({ error: userErrorOrThrow(error).message });
    }
  }

  /** @param {string} line */
  async #ask(line) {
    if (!this.#client) throw new UserError("The connection to the server was lost.", 0);
    await this.#client.ask(line);
  }

  /**
   * @param {import("./_state.js").Search["kind"]} kind
   * @param {string} target
   */
  #setSearch(kind, target) {
    if (isPlaying(this.#page.state)) return; // A match can begin at any moment.
    const now = Date.now();
    this.#page.set({ search: { kind, target, since: now }, now });
  }

  async #endSearch() {
    const kind = this.#page.state.search?.kind;
    if (kind === "queue") await this.#ask("unsubscribe");
    if (kind === "challenge") await this.#ask("challenge cancel");
    this.#page.set({ search: null });
  }

  /** @param {string} name */
  async #logIn(name) {
    if (name === this.#page.state.name) return;
    // The server would drop quotes around a name, and then know the user by another name.
    if (name.includes('"')) throw new UserError(NAME_RULE);
    if (this.#page.state.name) {
      await this.#client?.leave();
      this.#forgetConnection();
    }
    if (!this.#client) {
      const bytes = [...crypto.getRandomValues(new Uint8Array(16))];
      const key = bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("");
      sessionStorage.setItem(STORED_KEY, key);
      this.#connect({ key });
    }
    const login = loginFor(name);
    this.#heldEvents = [];
    try {
      await this.#ask(`login ${login}`).catch((error) => this.#explainRefusal(login, error));
      const plainName = await rememberLogin(login);
      if (this.#client) this.#page.set({ name: plainName, connectionTrouble: null });
    } finally {
      const events = this.#client ? this.#heldEvents : [];
      this.#heldEvents = null;
      for (const event of events) this.#onEvent(event);
    }
  }

  /**
   * Throw an error that says why a login has failed.
   * @param {string} login
   * @param {unknown} error
   */
  async #explainRefusal(login, error) {
    const reason = error instanceof Refusal ? error.reason : "";
    if (/^invalid name/i.test(reason)) throw new UserError(NAME_RULE);
    if (!/^duplicate name/i.test(reason)) throw error;
    const { guests } = await loadGuestRule();
    this.#page.set({ guests });
    throw guests ? new UserError(refusedNameText(login, guests)) : error;
  }

  /** @param {import("./client.js").GameEvent} event */
  #onEvent(event) {
    if (this.#heldEvents) {
      this.#heldEvents.push(event);
      return;
    }
    this.#page.set(afterEvent(this.#page.state, event, Date.now()));
    if (event.kind !== "YOURTURN") this.#page.refresh();
  }

  /** @param {{ key: string } | { resume: string }} query */
  #connect(query) {
    this.#client = new Client(query, {
      onLine: this.log.add,
      onEvent: (event) => this.#onEvent(event),
      onResume: (events, ageMs) => this.#onResume(events, ageMs),
      onClose: (reason, mayResume) => this.#onClose(reason, mayResume),
    });
  }

  /** Ask the server for the seat that it keeps after a reload or a break in the network. */
  #resume() {
    if (recordOf(this.#page.state)?.result) return this.#goOffline(null);
    this.#resumeUntil ||= Date.now() + RESUME_FOR_MS;
    this.#page.set({ connectionTrouble: "resuming" });
    this.#connect({ resume: sessionStorage.getItem(STORED_KEY) ?? "" });
  }

  /**
   * @param {import("./client.js").GameEvent[]} events
   * @param {number} ageMs
   */
  #onResume(events, ageMs) {
    const before = /** @type {import("./_state.js").Match} */ (this.#page.state.match);
    /** @type {State} */
    let state = { ...this.#page.state, name: before.names[before.seat], connectionTrouble: null };
    for (const event of events)
      state = { ...state, ...afterEvent(state, event, Date.now() - ageMs) };
    // A tournament may have begun the next match during a break in the network.
    if (state.match?.names.join() === before.names.join()) state.match.number = before.number;
    this.#resumeUntil = 0;
    this.#page.set({ ...state, now: Date.now() });
    this.#page.refresh();
  }

  /**
   * @param {string} reason
   * @param {boolean} mayResume
   */
  #onClose(reason, mayResume) {
    const mayBeReplaced = !mayResume && this.#page.state.name === storedLogin()?.team;
    this.#forgetConnection();
    const hasTime = !this.#resumeUntil || Date.now() < this.#resumeUntil;
    if (isPlaying(this.#page.state) && mayResume && hasTime) {
      this.#page.set({ connectionTrouble: "resuming" });
      setTimeout(() => this.#resume(), RESUME_PAUSE_MS);
      return;
    }
    const words = mayBeReplaced ? `${reason} ${REPLACED}` : reason;
    this.#goOffline(this.#resumeUntil && mayResume ? null : words);
  }

  /** @param {string | null} error */
  #goOffline(error) {
    const { match } = this.#page.state;
    this.#resumeUntil = 0;
    const ending = match?.ending ?? { verdict: null, comment: "" };
    this.#page.set({
      match: match && { ...match, isMyTurn: false, ending },
      connectionTrouble: "offline",
      error,
    });
    this.#page.refresh();
  }

  #forgetConnection() {
    this.#client = null;
    this.#page.set({ name: null, search: null, challenges: [] });
  }
}
