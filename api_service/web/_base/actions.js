// This module makes the buttons and forms that change something on the server. A button asks first
// if it is harmful, acts once, refreshes the page, and then says how it went.

import { embed, h, isEdited, patch } from "../dom.js";
import { when } from "../words.js";
import { askToConfirm } from "./confirm.js";
import { FieldError, NO_ANSWER, userErrorOrThrow } from "./errors.js";
import { onOutageEnd } from "./outage.js";
import { refreshPages } from "./page.js";

export const DOUBLE_PRESS_MS = 500;
const outcome = h("p", { class: "notice outcome", role: "status" });
let isOutcomeAboutOutage = false;
/** @type {{ button: Element, at: number } | null} The latest press, until the user does more. */
let latestPress = null;

/**
 * @typedef {Record<string, any>} Values Fields by name. A number field gives a number, a checkbox
 *   gives a boolean, and any other field gives a string. Disabled fields are left out.
 * @typedef {object} Fields
 * @property {Values} values The fields of the form that are not empty.
 * @property {Values} edited The fields that differ from what the page drew. An empty one is null.
 * @typedef {import("./confirm.js").Question} Question
 * @typedef {import("./confirm.js").Answer} Answer
 */

/**
 * @typedef {object} Action
 * @property {string} label The text of the button.
 * @property {(input: Fields & Answer) => Promise<string | void>} run Does the work, and returns a
 *   sentence that says what was done. It throws a `UserError` to say what went wrong.
 * @property {Question | ((fields: Fields) => Question | null | Promise<Question | null>)} [confirm]
 *   What to ask first. A function may ask the server for figures, and may return null to go on
 *   without a question.
 * @property {string} [kind] The button's class. The default is "danger" if there is a question.
 * @property {string} [key] Tells this button from its neighbours. The default is the label.
 * @property {boolean} [keepsFields] Whether the form keeps what was typed after a success.
 */

/** Return the notice that says how the latest action went. A page with actions draws it once. */
export const outcomeNotice = () => embed(outcome);

/**
 * Return a button that does an action, and reads no fields.
 * @param {Action} action
 */
export const actionButton = (action) => button(action, "button");

/**
 * Return a button that checks the fields of its `actionForm`, and does an action with them.
 * Enter in a field presses the first such button of the form.
 * @param {Action} action
 */
export const submitButton = (action) => button(action, "submit");

/**
 * Return a form for fields and `submitButton`s.
 * @param {string} key Tells this form from its neighbours, so that it keeps what was typed.
 * @param {import("../dom.js").Child[]} children
 */
export function actionForm(key, ...children) {
  const onsubmit = (/** @type {Event} */ event) => event.preventDefault();
  return h("form", { class: "form", key, onsubmit }, children);
}

/**
 * @param {Action} action
 * @param {"button" | "submit"} type
 */
function button(action, type) {
  const { label, key = label, kind = action.confirm && "danger" } = action;
  /** @param {MouseEvent & { currentTarget: HTMLButtonElement }} event */
  function onclick(event) {
    event.preventDefault();
    // The second click of a double click may land on a new button, such as Resume after Pause.
    if (event.detail <= 1) press(event.currentTarget, action);
  }
  return h("button", { type, key, class: kind, onclick }, label);
}

/**
 * @param {HTMLButtonElement} button
 * @param {Action} action
 */
async function press(button, action) {
  const form = button.type === "submit" ? button.form : null;
  if (button.ariaBusy || isSecondPress(button) || form?.reportValidity() === false) return;
  const fields = readFields(form);
  button.ariaBusy = "true";
  try {
    const { confirm } = action;
    const question = typeof confirm === "function" ? await confirm(fields) : confirm;
    const answer = question ? await askToConfirm(question) : { choice: null, isChecked: false };
    if (!answer) return;
    showOutcome("");
    const sentence = await action.run({ ...fields, ...answer });
    await refreshPages();
    const isUntouched = JSON.stringify(readFields(form).values) === JSON.stringify(fields.values);
    if (isUntouched && !action.keepsFields) form?.reset();
    latestPress = { button, at: performance.now() };
    showOutcome(sentence ?? "");
  } catch (thrown) {
    const error = userErrorOrThrow(thrown);
    showOutcome(errorSentence(error, form), error);
    // This brings up the notice of an outage, or the sign-in form. A message that the sign-in form
    // hides must go, because it would be untrue after the next sign-in.
    refreshPages().then(() => outcome.isConnected || showOutcome(""));
  } finally {
    button.ariaBusy = null;
  }
}

/**
 * Return true if the button has just done its action, and the user has done nothing else since.
 * @param {HTMLButtonElement} button
 */
function isSecondPress(button) {
  return latestPress?.button === button && performance.now() <= latestPress.at + DOUBLE_PRESS_MS;
}

/** @param {Event} event The user has typed or clicked something. */
function forgetPressAfterOtherInput({ target }) {
  if (target !== latestPress?.button) latestPress = null;
}

/**
 * @param {HTMLFormElement | null} form
 * @returns {Fields}
 */
function readFields(form) {
  /** @type {Fields} */
  const fields = { values: {}, edited: {} };
  for (const control of controlsOf(form)) {
    const { name, type, value, checked } = control;
    if (type === "radio" && !checked) continue;
    const typed = type === "checkbox" ? checked : type === "number" ? Number(value) : value;
    if (value) fields.values[name] = typed;
    if (isEdited(control)) fields.edited[name] = value ? typed : null;
  }
  return fields;
}

/** @param {HTMLFormElement | null} form */
const controlsOf = (form) =>
  /** @type {HTMLInputElement[]} */ ([...(form?.querySelectorAll("[name]:enabled") ?? [])]);

/**
 * @param {import("./errors.js").UserError} error
 * @param {HTMLFormElement | null} form
 */
function errorSentence(error, form) {
  if (error.message === NO_ANSWER) return "The server did not answer, so this may not be done.";
  if (error instanceof FieldError) {
    const label = labelOf(error.field, form);
    return label ? `${label} ${error.rule}.` : error.message;
  }
  // The server's sentences name the fields of a request in backticks.
  return error.message.replace(/`(\w+)`/g, (named, field) => labelOf(field, form) ?? named);
}

/**
 * Return the label of a form's field in quotation marks, or null if the form has no such field.
 * @param {string} field
 * @param {HTMLFormElement | null} form
 */
function labelOf(field, form) {
  const control = controlsOf(form).find(({ name }) => name === field);
  const label = [...(control?.labels?.[0]?.childNodes ?? [])].find((node) => node instanceof Text);
  return label ? `“${label.data}”` : null;
}

/**
 * @param {string} sentence
 * @param {import("./errors.js").UserError} [error]
 */
function showOutcome(sentence, error) {
  patch(outcome, sentence);
  // The sentence stays while the server moves on, so the style sheet puts its time in front.
  outcome.dataset.time = when(new Date().toISOString());
  outcome.classList.toggle("failed", Boolean(error));
  isOutcomeAboutOutage = Boolean(error?.isOutage);
}

onOutageEnd(() => isOutcomeAboutOutage && showOutcome(""));

// A key that is held down would press a button again and again.
document.addEventListener("keydown", (event) => {
  const isOnAction = event.target instanceof Element && event.target.closest("form, [data-key]");
  if (event.repeat && event.key === "Enter" && isOnAction) event.preventDefault();
});
addEventListener("input", forgetPressAfterOtherInput, { capture: true });
addEventListener("click", forgetPressAfterOtherInput, { capture: true });
