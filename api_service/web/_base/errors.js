// This module turns a failed request into a sentence for the person who uses the page.

import { h } from "../dom.js";
import { capitalised } from "../words.js";

// The status is 0 if nothing answered. A proxy answers 502 or 504 for a server that is down.
const OUTAGE_STATUSES = [0, 502, 503, 504];
export const NO_ANSWER = "The server is not answering.";

// Each pair is the start of a message of the API's validation, and the words that replace it.
/** @type {[RegExp, string][]} */
const PLAIN_RULES = [
  [/^Input should be a valid integer.*/, "must be a whole number"],
  [/^Input should be a (valid|finite) number.*/, "must be a number"],
  [/^Input should be a valid boolean.*/, "must be true or false"],
  [/^Input should be greater than or equal to/, "must be at least"],
  [/^Input should be less than or equal to/, "must be at most"],
  [/^(Input|String|List|Value) should/, "must"],
  [/^Field required/, "must be filled in"],
];

/** An error whose message is written for the user. Any other error is a bug in the page. */
export class UserError extends Error {
  /**
   * @param {string} message One or more whole sentences.
   * @param {number} [status] The HTTP status, or 0 if nothing answered.
   */
  constructor(message, status = 400) {
    super(message);
    this.status = status;
  }

  /** Whether the server or one of its stores is down, so that a later try may succeed. */
  get isOutage() {
    return OUTAGE_STATUSES.includes(this.status);
  }

  /** Whether the request needed a token, and the token was missing or wrong. */
  get isTokenRefused() {
    return this.status === 401;
  }
}

/** The server refused the value of one field. */
export class FieldError extends UserError {
  /**
   * @param {string} field The field's name in the API, such as `turn_seconds`.
   * @param {string} rule The rest of the sentence, such as "must be greater than 0".
   */
  constructor(field, rule) {
    super(`${capitalised(field.replaceAll("_", " "))} ${rule}.`, 422);
    this.field = field;
    this.rule = rule;
  }
}

/**
 * Return the error for an answer of the API that is no success.
 * @param {number} status
 * @param {any} detail The `detail` of the answer, if it has one.
 */
export function errorFromAnswer(status, detail) {
  if (status === 401) return new UserError("The server does not accept this token.", status);
  // The admin's routes answer with a sentence that starts with the field's name in backticks.
  const sentence = /^`(\w+)` (.*)\.$/s.exec(status === 422 ? detail : "");
  if (sentence) return new FieldError(sentence[1], sentence[2]);
  const [field, message] = Array.isArray(detail)
    ? [detail[0].loc.findLast(isName), detail[0].msg]
    : (/^([\w.]+): (.*)\.$/s.exec(status === 422 ? detail : "")?.slice(1) ?? []);
  if (field) {
    const [start, words] = PLAIN_RULES.find(([start]) => start.test(message)) ?? [];
    if (start && words) return new FieldError(field, message.replace(start, words));
    const reason = message.replace(/^Value error, /, "").replace(/\.$/, "");
    return new FieldError(field, `is not accepted: ${reason}`);
  }
  if (typeof detail === "string") return new UserError(detail, status);
  if (OUTAGE_STATUSES.includes(status)) return new UserError(NO_ANSWER, status);
  return new UserError(`The server failed with error ${status}. Its log says why.`, status);
}

/** @param {string | number} part A part of a field's location: a name, or an index in a list. */
const isName = (part) => typeof part === "string";

/**
 * Return the error if it is meant for the user, and throw it again if it is a bug.
 * @param {unknown} error
 */
export function userErrorOrThrow(error) {
  if (error instanceof UserError) return error;
  throw error;
}

/**
 * Return a notice with this error message, or nothing if there is no message.
 * @param {string | null | undefined} message
 */
export const errorNotice = (message) =>
  message && h("p", { class: "notice failed whole", role: "alert", key: "error" }, message);

/**
 * Return what is shown in place of a page that cannot be loaded.
 * @param {{ message: string, status?: number }} error
 */
export const errorPage = ({ message, status }) => [
  h("h1", {}, status === 404 ? "Not found" : "This page cannot be shown"),
  h("p", { class: "lead", role: "alert" }, message),
  h("p", {}, h("a", { href: "/" }, "Back to the home page")),
];
