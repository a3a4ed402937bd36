// @ts-nocheck
// One match: the moves heard so far, the board that they give, and whose turn it is.
// The page knows no rules. It asks the API for the position and its legal moves.

import { get, reportTrouble } from "../api.js";
import { h } from "../dom.js";
import { Board, boardModule } from "../parts/board.js";
import { Cells } from "./cells.js";
import { MoveList } from "./move-list.js";

const RETRY_MS = 1000;

export class Table {
  picture = h("div", { class: "playable" });
  seats = h("div");
  isMyTurn = false;
  verdict = null; // ours, once it is over
  #moves = [];
  #shown = null; // the position, and how many moves it is after
  #board;
  #cells;
  #isNew = true;

  // Without a `seat`, it only shows the opening position.
  constructor(game, names, seat, onMove) {
    Object.assign(this, { game, names, seat });
    this.#cells = new (game.on_cells ? Cells : MoveList)((move) => {
      this.isMyTurn = false;
      this.#draw();
      onMove(move);
    });
    this.#fetch();
  }

  get isRunning() {
    return this.seat !== null && !this.verdict;
  }

  hearMove(move) {
    this.#moves.push(move);
    this.#fetch();
  }

  hearTurn() {
    this.isMyTurn = true;
    this.#draw();
  }

  hearEnd(verdict) {
    [this.verdict, this.isMyTurn] = [verdict, false];
    this.#draw();
  }

  async #fetch() {
    const count = this.#moves.length;
    try {
      const [module, position] = await Promise.all([
        boardModule(this.game.id),
        get("/api/play/position", { game: this.game.id, moves: this.#moves.join() }),
      ]);
      reportTrouble(Table, false);
      if (count < this.#shown?.count) return;
      const isFirst = !this.#board;
      if (isFirst) {
        this.#board = new Board(module);
        this.picture.append(this.#board.picture, this.#cells.element);
        this.seats.append(this.#board.seats);
      }
      this.#shown = { ...position, count };
      this.#draw();
      if (isFirst && this.isRunning) this.picture.scrollIntoView({ block: "nearest" });
    } catch (error) {
      if (error.status === undefined) throw error;
      if (count < this.#moves.length || !this.picture.isConnected) return;
      reportTrouble(Table, true);
      setTimeout(() => this.#fetch(), RETRY_MS);
    }
  }

  #draw() {
    if (!this.#shown) return;
    const { view, legal_moves, count } = this.#shown;
    const open = this.isMyTurn && count === this.#moves.length ? legal_moves : [];
    this.#board.draw(view, this.names, this.verdict && this.#ending());
    this.#cells.draw(view, this.#board.module.viewBox(view), this.names, open);
    this.#cells.element.hidden = this.seat === null;
    if (open.length && this.#isNew) {
      this.#isNew = false;
      this.#cells.focusFirstOpen();
    }
  }

  #ending() {
    const theirs = { win: "loss", loss: "win" }[this.verdict] ?? this.verdict;
    const verdictOf = (seat) => (seat === this.seat ? this.verdict : theirs);
    const players = this.names.map((player, seat) => ({ player, verdict: verdictOf(seat) }));
    return { status: "finished", reason: "played_out", players };
  }
}
