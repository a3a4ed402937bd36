// A page is a function of one state. This module loads that state from the server, keeps it up to
// date, and draws the page again after each change. docs/web.md has an example.

import { adminToken } from "../api.js";
import { h, patch } from "../dom.js";
import { NO_ANSWER, UserError, errorNotice, errorPage, userErrorOrThrow } from "./errors.js";
import { clearOutage, reportOutage } from "./outage.js";
import { ADMIN, signInForm } from "./sign-in.js";

const RETRY_MS = 1000;
const SILENCE_MS = 8000; // A server that is frozen refuses nothing, so silence is an outage too.
/** @type {Set<Page<any>>} */
const pages = new Set();
/** @type {WeakSet<Element>} */
const offeredFocus = new WeakSet();

/**
 * @template State
 * @typedef {object} PageOptions
 * @property {Partial<State>} [initial] What the state holds before the first load.
 * @property {(state: State) => Promise<Partial<State>>} load Asks the server. What it returns is
 *   merged into the state. At the first call, the state holds only `initial`.
 * @property {(state: State, page: Page<State>) => import("../dom.js").Child} render Returns the
 *   whole content for a state. It is first called after the first load.
 * @property {(state: State) => void} [afterRender] Moves the focus or scrolls, after each drawing.
 * @property {number} [refreshMs] The pause between two loads. The default is 2 seconds.
 * @property {(state: State) => boolean} [isFinal] Returns true if no more loads are needed.
 * @property {boolean} [needsToken] Whether to show the sign-in form in place of the content for
 *   as long as the tab has no token that the server accepts.
 * @property {import("./sign-in.js").Account} [account] Whose token that is. The default is the
 *   admin's.
 */

/**
 * Fill `root` with a page, and keep that page up to date.
 * @template State
 * @param {Element} root
 * @param {PageOptions<State>} options
 */
export function startPage(root, options) {
  const page = new Page(root, options);
  pages.add(page);
  page.refresh();
  return page;
}

/** Load and draw everything that was started with `startPage`, without waiting for its pause. */
export async function refreshPages() {
  await Promise.all([...pages].map((page) => page.refresh()));
}

/** Forget the admin token, so that a page which needs it shows the sign-in form. */
export function signOut() {
  adminToken.forget();
  return refreshPages();
}

/** @template State */
export class Page {
  #root;
  #options;
  #account;
  /** @type {string | null} Why the text in the sign-in form cannot be a token. */
  #tokenFault = null;
  #isLoaded = false;
  #hasFailed = false;
  /** @type {UserError | null} Why the latest load failed, unless that was an outage. */
  #error = null;
  #loadsStarted = 0;
  #newestLoadDone = 0;
  /** @type {number | undefined} */
  #timer;

  /**
   * @param {Element} root
   * @param {PageOptions<State>} options
   */
  constructor(root, options) {
    this.#root = root;
    this.#options = options;
    this.#account = options.account ?? ADMIN;
    /** Read the state here, and change it with `set`. */
    this.state = /** @type {State} */ ({ ...options.initial });
    document.addEventListener("visibilitychange", () => this.#refreshIfNeeded());
    this.#draw();
  }

  /**
   * Merge `changes` into the state, and draw the page.
   * @param {Partial<State>} changes
   */
  set(changes) {
    this.state = { ...this.state, ...changes };
    this.#draw();
  }

  /** Load the state and draw the page. A failure is shown on the page and is not thrown. */
  async refresh() {
    clearTimeout(this.#timer);
    const number = ++this.#loadsStarted;
    const token = this.#account.token.get();
    const silence = setTimeout(() => {
      if (number > this.#newestLoadDone) reportOutage(this, NO_ANSWER);
    }, SILENCE_MS);
    const result = await this.#load()
      .catch(userErrorOrThrow)
      .finally(() => clearTimeout(silence));
    if (number < this.#newestLoadDone) return; // A later load has brought a newer state.
    this.#newestLoadDone = number;

    this.#hasFailed = result instanceof UserError;
    const isOutage = result instanceof UserError && result.isOutage;
    if (isOutage) reportOutage(this, result.message);
    else clearOutage(this);
    if (result instanceof UserError) {
      if (!isOutage && token === this.#account.token.get()) this.#error = result;
    } else {
      this.#error = null;
      this.#isLoaded = result !== null;
      this.state = { ...this.state, ...result };
    }
    this.#draw();
    if (number !== this.#loadsStarted) return;
    const pauseMs = isOutage ? RETRY_MS : (this.#options.refreshMs ?? 2000);
    this.#timer = setTimeout(() => this.#refreshIfNeeded(), pauseMs);
  }

  /** Return the changes to the state, or null if the user has to sign in first. */
  async #load() {
    if (this.#options.needsToken && !this.#account.token.get()) return null;
    return this.#options.load(this.state);
  }

  /** A tab that is out of sight loads nothing, and catches up when it comes back. */
  #refreshIfNeeded() {
    const isFinal = this.#isLoaded && !this.#hasFailed && this.#options.isFinal?.(this.state);
    if (!document.hidden && !isFinal) this.refresh();
  }

  #draw() {
    patch(this.#root, this.#content());
    // A browser looks for `autofocus` only while the document loads.
    const wantsFocus = this.#root.querySelector("[autofocus]");
    if (wantsFocus instanceof HTMLElement && !offeredFocus.has(wantsFocus)) {
      offeredFocus.add(wantsFocus);
      if (document.activeElement === document.body) wantsFocus.focus({ preventScroll: true });
    }
    if (this.#isLoaded) this.#options.afterRender?.(this.state);
  }

  #content() {
    const error = this.#error;
    if (this.#options.needsToken) {
      const account = this.#account;
      const signIn = (/** @type {string} */ token) => {
        this.#tokenFault = account.faultOf?.(token) ?? null;
        if (this.#tokenFault) account.token.forget();
        else account.token.set(token);
        this.#error = null;
        this.#isLoaded = false;
        this.#draw();
        this.refresh();
      };
      if (!account.token.get()) return signInForm(signIn, this.#tokenFault, account);
      if (error?.isTokenRefused) {
        return signInForm(signIn, this.#isLoaded ? account.ifChanged : account.ifWrong, account);
      }
    }
    if (!this.#isLoaded) {
      return error ? errorPage(error) : h("p", { class: "empty loading" }, "Loading…");
    }
    return [
      errorNotice(error && `This page is out of date. ${error.message}`),
      this.#options.render(this.state, this),
    ];
  }
}
