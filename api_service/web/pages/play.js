// @ts-nocheck
// Plays a duel against a bot or anyone online, as one more Hanze client.

import { address, call, get } from "../api.js";
import { h, patch } from "../dom.js";
import { card, heading } from "../parts/layout.js";
import { Client } from "../play/client.js";
import { setupForm } from "../play/setup.js";
import { Table } from "../play/table.js";
import { wireLog } from "../play/wire-log.js";
import { duration } from "../words.js";

const VERDICTS = { WIN: "You won", LOSS: "You lost", DRAW: "It is a draw" };
const UNANSWERED_MS = 10_000;

export async function show(main) {
  new Visit(await get("/api/play")).show(main);
}

class Visit {
  #client = null;
  #name = null; // once logged in
  #isQueued = false;
  #table = null;
  #challenges = new Map(); // those to us, by number
  #agreed = null; // the opponent and the clock of the challenge that we last made or accepted
  #turnSeconds = null; // unknown if the other side left it to the server
  #dueAt = null;
  #reminder;

  #log = wireLog();
  #status = h("p", { class: "status", role: "status" }, "Choose your match");
  #problem = h("p", { class: "notice failed", role: "alert", hidden: true });
  #clock = h("span", { class: "clock", role: "timer", "aria-label": "Time left for this move" });
  #details = h("div");
  #setup = h("section", { class: "card setup" });
  #seats = h("div");
  #stage = h("div", { class: "stage" });

  constructor(offer) {
    this.offer = offer;
    this.form = setupForm(offer, {
      onGame: (game) => this.#lay(new Table(game, ["", ""], null)),
      onPlay: (choice) => this.#attempt(() => this.#seek(choice)),
    });
  }

  show(main) {
    const top = h("div", { class: "turn" }, this.#status, this.#clock);
    this.#setup.append(this.form.element);
    main.replaceChildren(
      heading("Play"),
      h(
        "div",
        { class: "play" },
        card(null, top, this.#problem, this.#seats, this.#details),
        this.#setup,
        this.#stage,
        card("On the wire", this.#log.element),
      ),
    );
    setInterval(() => this.#showClock(), 500);
    addEventListener("beforeunload", (event) => this.#table.isRunning && event.preventDefault());
    this.form.focus();
    this.#attempt(() => this.form.start());
  }

  async #attempt(work) {
    this.#complain("");
    try {
      await work();
    } catch (error) {
      if (error.status === undefined) throw error;
      this.#complain(error.message);
    }
  }

  async #seek({ name, game, level, player, queue, wait }) {
    clearTimeout(this.#reminder);
    this.#say("Choose your match");
    await this.#logIn(name);
    if (this.#isQueued) await this.#client.ask("unsubscribe");
    this.#isQueued = Boolean(queue);
    if (queue) {
      await this.#client.ask(`subscribe ${game.title}`);
      return this.#say(`Waiting for someone to subscribe to ${game.title}…`);
    }
    if (wait) return this.#say(`${name} is online. Waiting for a challenge…`);
    const asked = address("/api/play/opponents", { game: game.id, level });
    const opponent = player ?? (await call("POST", asked)).name;
    const seconds = this.offer.turn_seconds;
    this.#agreed = { opponent, seconds };
    await this.#client.ask(`challenge "${opponent}" "${game.title}" ${seconds}`);
    if (!this.#agreed) return; // it has begun already
    this.#say(`Waiting for ${opponent} to accept…`);
    this.#reminder = setTimeout(
      () => this.#say(`${opponent} has not accepted. Not every program answers challenges.`),
      UNANSWERED_MS,
    );
  }

  async #logIn(name) {
    if (name === this.#name) return;
    if (this.#name) {
      await this.#client.leave();
      this.#forget();
    }
    this.#client ??= new Client({
      onLine: this.#log.add,
      onEvent: (kind, fields) => this.#hear(kind, fields),
      onClose: (reason) => this.#lose(reason),
    });
    await this.#client.ask(`login ${name}`);
    this.#name = name;
  }

  #hear(kind, fields) {
    if (kind === "CHALLENGE") this.#challenges.set(fields.CHALLENGENUMBER, fields);
    else if (kind === "CHALLENGE CANCELLED") this.#challenges.delete(fields.CHALLENGENUMBER);
    else if (kind === "MATCH") this.#begin(fields);
    else if (kind === "MOVE" && !fields.DETAILS) {
      this.#table.hearMove(fields.MOVE);
      this.#startTurn();
    } else if (kind === "YOURTURN") {
      this.#table.hearTurn();
      this.#startTurn();
    } else if (VERDICTS[kind]) {
      this.#table.hearEnd(kind.toLowerCase());
      const why = fields.COMMENT && ` (${fields.COMMENT.toLowerCase()})`;
      this.#status.textContent = `${VERDICTS[kind]}${why}.`;
    }
    this.#showDetails();
    if (kind === "CHALLENGE" && !this.#table.isRunning) {
      this.#details.scrollIntoView({ block: "nearest" });
    }
    if (VERDICTS[kind]) this.form.element.querySelector("button").focus({ preventScroll: true });
  }

  #begin({ GAMETYPE, OPPONENT, PLAYERTOMOVE }) {
    clearTimeout(this.#reminder);
    this.#complain("");
    const game = this.offer.games.find(({ title }) => title === GAMETYPE);
    const seat = PLAYERTOMOVE === OPPONENT ? 1 : 0;
    const names = seat ? [OPPONENT, this.#name] : [this.#name, OPPONENT];
    this.#turnSeconds = this.#agreed?.opponent === OPPONENT ? this.#agreed.seconds : null;
    this.#agreed = null;
    this.#isQueued = false;
    this.#lay(new Table(game, names, seat, (cell) => this.#send(`move ${cell}`)));
    this.#startTurn();
  }

  #startTurn() {
    const { isMyTurn, names, seat } = this.#table;
    this.#status.textContent = isMyTurn ? "Your move" : `${names[1 - seat]} is thinking…`;
    this.#dueAt = this.#turnSeconds && Date.now() + this.#turnSeconds * 1000;
    this.#showClock();
  }

  #lose(reason) {
    if (this.#table.isRunning) this.#table.hearEnd("none");
    this.#forget();
    this.#say("You are offline. Play connects again.");
    this.#complain(reason);
  }

  #forget() {
    clearTimeout(this.#reminder);
    this.#client = this.#name = null;
    this.#isQueued = false;
    this.#challenges.clear();
    this.#showDetails();
  }

  #lay(table) {
    this.#table = table;
    this.#stage.replaceChildren(table.picture);
    this.#seats.replaceChildren(table.seat === null ? "" : table.seats);
  }

  #showDetails() {
    const { isRunning } = this.#table;
    const resign = () => confirm("Resign this match?") && this.#send("forfeit");
    this.#setup.hidden = isRunning;
    this.#showClock();
    patch(
      this.#details,
      isRunning
        ? h(
            "div",
            { class: "during" },
            h("span", { class: "muted keys" }, "Keys: arrows choose, Enter plays."),
            h("button", { class: "danger", onclick: resign }, "Resign"),
          )
        : [...this.#challenges.values()].slice(-5).map((challenge) => this.#challenge(challenge)),
    );
  }

  #challenge({ CHALLENGER, CHALLENGENUMBER, GAMETYPE, TURNTIME }) {
    const accept = () => {
      this.#agreed = { opponent: CHALLENGER, seconds: Number(TURNTIME) };
      this.#challenges.delete(CHALLENGENUMBER);
      this.#showDetails();
      this.#send(`challenge accept ${CHALLENGENUMBER}`);
    };
    const clock = TURNTIME ? `${TURNTIME} s a move` : "the short clock that bots have";
    return h(
      "div",
      { class: "notice during", role: "status", key: CHALLENGENUMBER },
      h("span", {}, h("bdi", {}, CHALLENGER), ` challenges you to ${GAMETYPE}, with ${clock}.`),
      h("button", { onclick: accept }, "Accept"),
    );
  }

  #showClock() {
    const isOn = this.#table?.isRunning && this.#dueAt;
    this.#clock.textContent = isOn ? duration(this.#dueAt - Date.now() + 999) : "";
  }

  #send(line) {
    return this.#attempt(() => this.#client.ask(line));
  }

  // A match can begin at any moment, and then has the word.
  #say(words) {
    if (!this.#table.isRunning) this.#status.textContent = words;
  }

  #complain(words) {
    this.#problem.textContent = words;
    this.#problem.hidden = !words;
    if (words) this.#problem.scrollIntoView({ block: "nearest" });
  }
}
