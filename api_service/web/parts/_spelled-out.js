// This module makes the invisible characters of a client's line visible.

import { h } from "../dom.js";

/**
 * Return a line with the code of each invisible character, because that is often the fault.
 * @param {string} line
 */
export function spelledOut(line) {
  /** @param {string} character */
  const code = (character) => character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0");
  return line
    .split(/([\p{Cc}\p{Cf}\u00a0])/u)
    .map((part, index) => (index % 2 ? h("mark", {}, `U+${code(part)}`) : part));
}
