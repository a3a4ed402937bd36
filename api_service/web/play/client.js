// @ts-nocheck
// An ordinary Hanze client, over a WebSocket that carries a line in each message.

const EVENT = /^SVR GAME ([A-Z ]+?) \{(.*)\}$/;
const FIELD = /(\w+): "([^"]*)"/g;

// As the API's errors have, a `status` marks it as one for people.
const problem = (message) => Object.assign(new Error(message), { status: 0 });

export class Client {
  #socket;
  #opened;
  #waiting = []; // for OK or ERR, oldest first

  // `onLine(line, isSent)` gets all lines, `onEvent(kind, fields)` those of SVR GAME.
  constructor({ onLine, onEvent, onClose }) {
    this.onLine = onLine;
    this.#socket = new WebSocket(`${location.origin.replace("http", "ws")}/api/play/socket`);
    this.#opened = this.#expect();
    this.#socket.onmessage = ({ data: line }) => {
      onLine(line, false);
      const event = EVENT.exec(line);
      if (event) {
        const fields = [...event[2].matchAll(FIELD)].map(([, key, value]) => [key, value]);
        onEvent(event[1], Object.fromEntries(fields));
      } else if (line === "OK") this.#waiting.shift()?.resolve();
      else if (line.startsWith("ERR ")) {
        this.#waiting.shift()?.reject(problem(`The server refused: ${line.slice(4)}.`));
      }
    };
    this.#socket.onopen = () => this.#waiting.shift().resolve();
    this.#socket.onclose = ({ reason }) => {
      const words = reason || "The connection to the server is lost.";
      for (const { reject } of this.#waiting.splice(0)) reject(problem(words));
      onClose(words);
    };
  }

  // Resolves at the OK, and throws at an ERR.
  async ask(line) {
    await this.#opened;
    if (this.#socket.readyState !== WebSocket.OPEN) throw problem("The connection is closed.");
    this.#socket.send(line);
    this.onLine(line, true);
    await this.#expect();
  }

  // Resolves once the server has let go of our name.
  leave() {
    this.#socket.send("logout");
    this.onLine("logout", true);
    return new Promise((resolve) => (this.#socket.onclose = resolve));
  }

  #expect() {
    return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
  }
}
