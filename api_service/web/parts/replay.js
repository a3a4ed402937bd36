// @ts-nocheck
// The controls and the running commentary of a replay.

import { h, patch, svg } from "../dom.js";
import { duration, namesIn } from "../words.js";
import { select } from "./layout.js";
import { timeline } from "./timeline.js";

const STEP_MS = 700;
const SPEEDS = [0.5, 1, 2, 4, 16];
const LOG_MOMENTS = 40;
const ICONS = {
  First: "M5 5h2v14H5zM19 5v14L8 12z",
  Back: "M15.5 4.5L8 12l7.5 7.5 1.7-1.7L11.4 12l5.8-5.8z",
  Play: "M8 4v16l12-8z",
  Pause: "M6 5h4v14H6zM14 5h4v14h-4z",
  Forward: "M8.5 4.5L16 12l-7.5 7.5-1.7-1.7 5.8-5.8-5.8-5.8z",
  Last: "M17 5h2v14h-2zM5 5v14l11-7z",
};
const STOPS = {
  not_installed: "This game is no longer installed, so its replay cannot be shown.",
  rules_changed: "The rules have been corrected since this match, so its replay stops early.",
  too_long: "This match outgrew the limit on replays, so its replay stops early.",
  lost: "The moves of this match were lost, so it has no replay.",
  pruned: "This replay was dropped to save space. The result is kept.",
  erased: "This replay was dropped when a name in it was erased.",
};

const icon = (name) =>
  svg("svg", { viewBox: "0 0 24 24", "aria-hidden": "true" }, svg("path", { d: ICONS[name] }));

export class Replay {
  controls = h("div", { class: "controls" });
  log = h("ol", { class: "log", tabindex: 0, "aria-label": "What happened, latest first" });
  #at = 0;
  #timer = null;
  #position = h("span", { class: "position" });
  #speed = select(
    "speed",
    SPEEDS.map((speed) => [speed, `${speed}×`]),
    1,
  );

  constructor(board, { match, frames, stopped }) {
    this.board = board;
    this.ending = stopped ? null : match;
    this.moments = timeline(frames, board.module);
    this.last = this.moments.length - 1;
    this.notice = stopped && h("p", { class: "notice" }, STOPS[stopped]);
    if (frames.length) this.#addControls();
    else board.draw(null, namesIn(match), match);
  }

  #addControls() {
    const button = (name, onclick) =>
      h("button", { "aria-label": name, title: name, onclick }, icon(name));
    const jump = (to) => () => this.#pauseAt(to());
    const moves = {
      Home: jump(() => 0),
      ArrowLeft: jump(() => this.#at - 1),
      ArrowRight: jump(() => this.#at + 1),
      End: jump(() => this.last),
      " ": () => this.#setPlaying(this.#timer === null),
    };
    this.play = button("Play", moves[" "]);
    this.play.className = "primary";
    this.slider = h("input", {
      type: "range",
      min: 0,
      max: this.last,
      "aria-label": "Step",
      oninput: jump(() => this.slider.valueAsNumber),
    });
    this.#speed.ariaLabel = "Speed";
    this.controls.append(
      button("First", moves.Home),
      button("Back", moves.ArrowLeft),
      this.play,
      button("Forward", moves.ArrowRight),
      button("Last", moves.End),
      this.slider,
      this.#position,
      this.#speed,
    );
    document.addEventListener("keydown", (event) => {
      const keepsKey = event.target.matches(event.key === " " ? "button, select" : "select");
      if (!moves[event.key] || keepsKey || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      moves[event.key]();
    });
    const linked = parseInt(location.hash.slice(1), 10);
    this.#show(Number.isNaN(linked) ? this.last : linked);
  }

  #pauseAt(step) {
    this.#show(step);
    this.#setPlaying(false);
  }

  #setPlaying(isPlaying) {
    clearTimeout(this.#timer);
    this.#timer = null;
    const name = isPlaying ? "Pause" : "Play";
    this.play.ariaLabel = this.play.title = name;
    patch(this.play, icon(name));
    if (isPlaying) this.#playFrom(this.#at === this.last ? 0 : this.#at + 1);
    else this.#linkSoon();
  }

  // Browsers limit how often a page may change its address.
  #linkSoon() {
    clearTimeout(this.linking);
    this.linking = setTimeout(() => history.replaceState(null, "", `#${this.#at}`), 300);
  }

  #playFrom(step) {
    this.#show(step);
    if (step >= this.last) this.#setPlaying(false);
    else this.#timer = setTimeout(() => this.#playFrom(step + 1), STEP_MS / this.#speed.value);
  }

  #show(step) {
    const at = Math.max(0, Math.min(this.last, step));
    this.#at = at;
    const { view, names, atMs } = this.moments[at];
    this.board.draw(view, names, at === this.last ? this.ending : null);
    this.slider.value = at;
    this.#position.textContent = `${at} / ${this.last} · ${duration(atMs)}`;
    const from = Math.max(0, at + 1 - LOG_MOMENTS);
    const entries = this.moments.slice(from, at + 1).map(
      ({ lines }, index) =>
        lines.length > 0 &&
        h(
          "li",
          { value: from + index, class: from + index === at && "now" },
          lines.map((line) => h("p", {}, line)),
        ),
    );
    patch(this.log, entries.reverse());
  }
}
