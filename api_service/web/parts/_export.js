// This module hands something from a page to the user, as a file or through the clipboard.

import { UserError } from "../_base/errors.js";
import { h } from "../dom.js";

const DOWNLOAD_START_MS = 60_000;

/**
 * Make the browser download a file.
 * @param {string} filename
 * @param {Blob} content
 */
export function saveFile(filename, content) {
  const href = URL.createObjectURL(content);
  h("a", { href, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_START_MS);
}

/**
 * Put a text into the clipboard. This uses the older way, because browsers offer the newer one
 * only over HTTPS, and a server in a classroom often has none.
 * @param {string} text
 */
export function copyText(text) {
  /** @param {ClipboardEvent} event */
  function fill(event) {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  }
  document.addEventListener("copy", fill);
  const isCopied = document.execCommand("copy");
  document.removeEventListener("copy", fill);
  if (!isCopied) throw new UserError("This browser does not let the page copy. Use the download.");
}
