// This module draws the form that asks for a token, such as the admin's.

import { adminToken } from "../api.js";
import { h } from "../dom.js";
import { card, field, heading } from "../parts/layout.js";
import { errorNotice } from "./errors.js";

/**
 * @typedef {object} Account Whose token a page needs, and how the form asks for it.
 * @property {typeof adminToken} token
 * @property {string} title
 * @property {string} label
 * @property {() => import("../dom.js").Child} help Says where the user finds the token.
 * @property {string} ifWrong
 * @property {string} ifChanged The sentence for a token that has stopped working.
 * @property {(typed: string) => string | null} [faultOf] Returns a sentence if the text is no such
 *   token. It is then neither stored nor sent.
 */

/** @type {Account} */
export const ADMIN = {
  token: adminToken,
  title: "Admin",
  label: "Admin token",
  help: () => [
    h("code", {}, "parlour serve"),
    " shows the token when it starts, and ",
    h("code", {}, "parlour admin-token"),
    " shows it at any time.",
  ],
  ifWrong: "That is not the admin token.",
  ifChanged: "The admin token has changed. Sign in with the new one.",
};

/**
 * Return the sign-in form.
 * @param {(token: string) => void} onToken Gets the token that the user has entered.
 * @param {string | null} errorMessage Why the previous token did not work.
 */
export function signInForm(onToken, errorMessage, account = ADMIN) {
  /** @param {SubmitEvent & { target: HTMLFormElement }} event */
  function onsubmit(event) {
    event.preventDefault();
    onToken(String(new FormData(event.target).get("token")).trim());
  }
  const input = h("input", {
    type: "password",
    name: "token",
    required: true,
    autofocus: true,
    autocomplete: "current-password",
  });
  const form = h(
    "form",
    { class: "form", method: "post", onsubmit },
    h("p", { class: "whole" }, account.help(), " Only this tab keeps the token."),
    h("div", { class: "whole" }, field(account.label, input)),
    errorNotice(errorMessage),
    h("button", { class: "primary" }, "Sign in"),
  );
  return h("div", { class: "sign-in", key: "sign-in" }, heading(account.title), card(null, form));
}
