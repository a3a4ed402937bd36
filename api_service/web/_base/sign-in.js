// This module draws the form that asks for the admin token.

import { h } from "../dom.js";
import { card, field, heading } from "../parts/layout.js";
import { errorNotice } from "./errors.js";

/**
 * Return the sign-in form.
 * @param {(token: string) => void} onToken Gets the token that the user has entered.
 * @param {string | null} errorMessage Why the previous token did not work.
 */
export function signInForm(onToken, errorMessage) {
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
  const help = h(
    "p",
    { class: "whole" },
    h("code", {}, "parlour serve"),
    " shows the token when it starts, and ",
    h("code", {}, "parlour admin-token"),
    " shows it at any time. Only this tab keeps the token.",
  );
  const form = h(
    "form",
    { class: "form", method: "post", onsubmit },
    help,
    h("div", { class: "whole" }, field("Admin token", input)),
    errorNotice(errorMessage),
    h("button", { class: "primary" }, "Sign in"),
  );
  return h("div", { class: "sign-in", key: "sign-in" }, heading("Admin"), card(null, form));
}
