// This module has the controls of a replay, and its list of what happened.

import { growingListOf, listFooter } from "../_base/lists.js";
import { h, svg } from "../dom.js";
import { duration } from "../words.js";
import { select } from "./layout.js";

/**
 * @typedef {import("./timeline.js").Step} Step
 * @typedef {object} Playback The part of a page's state that a replay uses.
 * @property {Step[]} steps It is empty while there is no replay.
 * @property {number | null} step The step that the user has chosen, or null for the last one.
 * @property {boolean} isPlaying
 * @property {number} speed
 */

const STEP_MS = 700;
const SPEEDS = [0.5, 1, 2, 4, 16];
const LOG_STEPS = 40;
const ADDRESS_DELAY_MS = 300; // Browsers limit how often a page may change its address.
const ICONS = {
  First: "M5 5h2v14H5zM19 5v14L8 12z",
  Back: "M15.5 4.5L8 12l7.5 7.5 1.7-1.7L11.4 12l5.8-5.8z",
  Play: "M8 4v16l12-8z",
  Pause: "M6 5h4v14H6zM14 5h4v14h-4z",
  Forward: "M8.5 4.5L16 12l-7.5 7.5-1.7-1.7 5.8-5.8-5.8-5.8z",
  Last: "M17 5h2v14h-2zM5 5v14l11-7z",
};

/** Return the step that the address names, as in `#12`, or null if it names none. */
export function stepInAddress() {
  return /^#\d+$/.test(location.hash) ? Number(location.hash.slice(1)) : null;
}

/**
 * Return the number of the step to show.
 * @param {Playback} playback
 */
export const shownStep = ({ steps, step }) => Math.min(step ?? Infinity, steps.length - 1);

/** Moves through a replay when the user presses a button or a key, or changes the address. */
export class ReplayControls {
  #page;
  /** @type {number | undefined} The timer of the next step, or of the change of the address. */
  #timer;
  /** @type {Record<string, () => void>} */
  #keys = {
    Home: () => this.#pauseAt(0),
    ArrowLeft: () => this.#pauseAt(this.#step - 1),
    ArrowRight: () => this.#pauseAt(this.#step + 1),
    End: () => this.#pauseAt(this.#last),
    " ": () => this.#playOrPause(),
  };

  /** @param {{ state: Playback, set: (changes: Partial<Playback>) => void }} page */
  constructor(page) {
    this.#page = page;
    document.addEventListener("keydown", (event) => this.#onKey(event));
    addEventListener("hashchange", () => {
      const step = stepInAddress();
      if (step === null) return;
      if (this.#last >= 0) this.#pauseAt(step);
      else page.set({ step });
    });
  }

  get #step() {
    return shownStep(this.#page.state);
  }

  get #last() {
    return this.#page.state.steps.length - 1;
  }

  /** Return the buttons, the slider and the choice of speed. */
  render() {
    const { steps, isPlaying, speed } = this.#page.state;
    const speeds = SPEEDS.map((one) => [one, `${one}×`]);
    const speedChoice = select("speed", speeds, speed);
    speedChoice.ariaLabel = "Speed";
    speedChoice.onchange = (/** @type {any} */ { target }) =>
      this.#page.set({ speed: Number(target.value) });
    const slider = h("input", {
      type: "range",
      min: 0,
      max: this.#last,
      value: this.#step,
      "aria-label": "Step",
      oninput: (/** @type {any} */ { target }) => this.#pauseAt(target.valueAsNumber),
    });
    const time = duration(steps[this.#step].atMs);
    return h(
      "div",
      { class: "controls", key: "controls" },
      iconButton("First", this.#keys.Home),
      iconButton("Back", this.#keys.ArrowLeft),
      iconButton(isPlaying ? "Pause" : "Play", this.#keys[" "], "primary"),
      iconButton("Forward", this.#keys.ArrowRight),
      iconButton("Last", this.#keys.End),
      slider,
      h("span", { class: "position" }, `${this.#step} / ${this.#last} · ${time}`),
      speedChoice,
    );
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const ownsKey = event.key === " " ? "button, select" : "select";
    const isForControl = event.target instanceof Element && event.target.matches(ownsKey);
    const isShortcut = event.altKey || event.ctrlKey || event.metaKey;
    if (!this.#keys[event.key] || isForControl || isShortcut || this.#last < 0) return;
    event.preventDefault();
    this.#keys[event.key]();
  }

  #playOrPause() {
    if (this.#page.state.isPlaying) this.#pauseAt(this.#step);
    else this.#playFrom(this.#step === this.#last ? 0 : this.#step + 1);
  }

  /** @param {number} wanted */
  #pauseAt(wanted) {
    const step = Math.max(0, Math.min(this.#last, wanted));
    this.#page.set({ step, isPlaying: false });
    this.#schedule(() => history.replaceState(null, "", `#${step}`), ADDRESS_DELAY_MS);
  }

  /** @param {number} step */
  #playFrom(step) {
    if (step >= this.#last) return this.#pauseAt(step);
    this.#page.set({ step, isPlaying: true });
    this.#schedule(() => this.#playFrom(step + 1), STEP_MS / this.#page.state.speed);
  }

  /**
   * @param {() => void} work
   * @param {number} delayMs
   */
  #schedule(work, delayMs) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(work, delayMs);
  }
}

/**
 * @param {keyof typeof ICONS} name
 * @param {() => void} onclick
 * @param {string} [kind]
 */
const iconButton = (name, onclick, kind) =>
  h(
    "button",
    { class: kind, "aria-label": name, title: name, onclick },
    svg("svg", { viewBox: "0 0 24 24", "aria-hidden": "true" }, svg("path", { d: ICONS[name] })),
  );

/**
 * Return the list of what has happened up to the step that is shown, with the latest step first.
 * @param {Playback} playback
 */
export function replayLog(playback) {
  const { steps } = playback;
  const now = shownStep(playback);
  const numbers = Array.from({ length: now + 1 }, (_, back) => now - back);
  const described = numbers.filter((number) => steps[number].lines.length);
  const list = growingListOf("replay log", described, LOG_STEPS);
  const entry = (/** @type {number} */ number) =>
    h(
      "li",
      { value: number, class: number === now && "now" },
      steps[number].lines.map((line) => h("p", {}, line)),
    );
  const attributes = { class: "log", tabindex: 0, "aria-label": "What happened, latest first" };
  return [h("ol", attributes, list.rows.map(entry)), listFooter(list, "entries")];
}
