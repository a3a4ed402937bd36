// This module is an ordinary Hanze client. Its WebSocket carries one line in each message.

import { UserError } from "../_base/errors.js";

/**
 * @typedef {{ kind: string, fields: Record<string, string> }} GameEvent A line `SVR GAME …`.
 * @typedef {object} Listeners
 * @property {(line: string, isSent: boolean) => void} onLine Gets every line.
 * @property {(event: GameEvent) => void} onEvent
 * @property {(events: GameEvent[], ageMs: number) => void} onResume Gets all events of the running
 *   match, and the time since the last of them.
 * @property {(reason: string, mayResume: boolean) => void} onClose
 */

const EVENT = /^SVR GAME ([A-Z ]+?) \{(.*)\}$/;
const FIELD = /(\w+): "([^"]*)"/g;
const RESUMED = "RESUMED ";
// With these codes, the server says that it has given up the player's connection.
const FINAL_CLOSE_CODES = [1000, 1012];

/** The server has answered a command with `ERR`. */
export class Refusal extends UserError {
  /** @param {string} reason The rest of the `ERR` line. */
  constructor(reason) {
    super(`The server refused: ${reason}.`);
    this.reason = reason;
  }
}

export class Client {
  #socket;
  #listeners;
  #opened;
  /**
   * The commands that wait for their OK or ERR, oldest first.
   * @type {{ resolve: (value?: unknown) => void, reject: (error: Error) => void }[]}
   */
  #waiting = [];

  /**
   * @param {{ key: string } | { resume: string }} query A new connection has a secret `key`. A
   *   later one can give it as `resume` to take over a running match.
   * @param {Listeners} listeners
   */
  constructor(query, listeners) {
    const origin = location.origin.replace("http", "ws");
    this.#socket = new WebSocket(`${origin}/api/play/socket?${new URLSearchParams(query)}`);
    this.#listeners = listeners;
    this.#opened = this.#nextAnswer();
    this.#opened.catch(() => {}); // `onClose` reports this, also if no command is waiting.
    this.#socket.onopen = () => this.#waiting.shift()?.resolve();
    this.#socket.onmessage = ({ data }) => this.#receive(data);
    this.#socket.onclose = ({ code, reason }) => {
      const words = reason || "The connection to the server was lost.";
      for (const { reject } of this.#waiting.splice(0)) reject(new UserError(words, 0));
      listeners.onClose(words, !FINAL_CLOSE_CODES.includes(code));
    };
  }

  /**
   * Send a command and wait for its OK. Throw a `Refusal` if the answer is ERR.
   * @param {string} line
   */
  async ask(line) {
    await this.#opened;
    if (this.#socket.readyState !== WebSocket.OPEN) {
      throw new UserError("The connection to the server was lost.", 0);
    }
    this.#send(line);
    await this.#nextAnswer();
  }

  /** Log out, and wait until the server has freed the name. */
  leave() {
    this.#send("logout");
    return new Promise((resolve) => {
      this.#socket.onclose = resolve;
    });
  }

  /** @param {string} line */
  #send(line) {
    this.#socket.send(line);
    this.#listeners.onLine(line, true);
  }

  /** @param {string} line */
  #receive(line) {
    if (line.startsWith(RESUMED)) {
      const { lines, age_seconds } = JSON.parse(line.slice(RESUMED.length));
      for (const earlier of lines) this.#listeners.onLine(earlier, false);
      this.#listeners.onResume(lines.map(parseEvent).filter(Boolean), age_seconds * 1000);
      return;
    }
    this.#listeners.onLine(line, false);
    const event = parseEvent(line);
    if (event) this.#listeners.onEvent(event);
    else if (line === "OK") this.#waiting.shift()?.resolve();
    else if (line.startsWith("ERR ")) this.#waiting.shift()?.reject(new Refusal(line.slice(4)));
  }

  #nextAnswer() {
    return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
  }
}

/** @param {string} line */
function parseEvent(line) {
  const [, kind, body] = EVENT.exec(line) ?? [];
  if (!kind) return null;
  const fields = [...body.matchAll(FIELD)].map(([, key, value]) => [key, value]);
  return { kind, fields: Object.fromEntries(fields) };
}
