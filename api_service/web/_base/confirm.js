// This module asks the user before a harmful action.

import { h } from "../dom.js";

/**
 * @typedef {object} Question
 * @property {string} title The question, such as "Void 26 matches?".
 * @property {import("../dom.js").Child} text What will happen, in whole sentences.
 * @property {string} confirmLabel The text of the button that acts, such as "Void 26 matches".
 * @property {{ value: string, label: string }[]} [choices] The user must pick one of these.
 *   None is picked at first.
 * @property {string} [checkbox] The label of a checkbox, which is not ticked at first.
 * @property {string} [cancelLabel] The text of the other button. The default is "Go back".
 */

/**
 * @typedef {object} Answer
 * @property {string | null} choice The `value` of the choice that the user picked.
 * @property {boolean} isChecked Whether the user ticked the checkbox.
 */

/**
 * Show a question in a dialog. Return the answer, or null if the user does not confirm.
 *
 * The focus starts on the button that cancels, and the dialog ignores the second click of a
 * double click. So the key or the click that opened the dialog cannot also confirm it.
 * @param {Question} question
 * @returns {Promise<Answer | null>}
 */
export async function askToConfirm(question) {
  if (document.querySelector("dialog.confirm")) return null;
  const { title, text, confirmLabel, choices = [], checkbox, cancelLabel = "Go back" } = question;
  /** @type {Answer} */
  const answer = { choice: null, isChecked: false };
  let isConfirmed = false;

  const confirmButton = h(
    "button",
    { class: "danger", disabled: choices.length > 0, onclick: confirm },
    confirmLabel,
  );
  function confirm() {
    isConfirmed = true;
    dialog.close();
  }
  const radioButtons = choices.map(({ value, label }) => {
    function onchange() {
      answer.choice = value;
      confirmButton.disabled = false;
    }
    return labelled(h("input", { type: "radio", name: "choice", value, onchange }), label);
  });
  const box = h("input", { type: "checkbox" });
  const dialog = h(
    "dialog",
    { class: "card confirm", "aria-labelledby": "confirm-title" },
    h("h2", { id: "confirm-title" }, title),
    h("div", {}, text),
    choices.length > 0 && h("div", { role: "radiogroup", "aria-label": title }, radioButtons),
    checkbox && labelled(box, checkbox),
    h(
      "div",
      { class: "actions" },
      h("button", { autofocus: true, onclick: () => dialog.close() }, cancelLabel),
      confirmButton,
    ),
  );
  ignoreRestOfDoubleClick(dialog);

  document.body.append(dialog);
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener("close", resolve));
  dialog.remove();
  return isConfirmed ? { ...answer, isChecked: box.checked } : null;
}

/**
 * @param {HTMLInputElement} input
 * @param {string} label
 */
const labelled = (input, label) => h("label", { class: "check" }, input, label);

/** @param {HTMLDialogElement} dialog */
function ignoreRestOfDoubleClick(dialog) {
  let hasHadOwnClick = false;
  /** @param {MouseEvent} event Its `detail` counts the clicks in a row, and is 0 for a key. */
  function filter(event) {
    hasHadOwnClick ||= event.detail === 1;
    if (hasHadOwnClick || event.detail === 0) return;
    event.preventDefault();
    event.stopPropagation();
  }
  dialog.addEventListener("mousedown", filter, { capture: true });
  dialog.addEventListener("click", filter, { capture: true });
}
