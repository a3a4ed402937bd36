// This module lists the lines that the page has sent and received, with the newest one last.

import { h } from "../dom.js";
import { number } from "../words.js";

const KEPT_LINES = 1000;

/** Return an element that updates itself, and the function that adds a line to it. */
export function wireLog() {
  const list = h("ol", { class: "wire", tabindex: 0, "aria-label": "Lines sent and received" });
  const note = h("p", { class: "muted", hidden: true });
  let total = 0;
  /**
   * @param {string} line
   * @param {boolean} isSent
   */
  function add(line, isSent) {
    const isAtEnd = list.scrollHeight - list.scrollTop - list.clientHeight < 30;
    const kind = isSent ? "sent" : line.startsWith("ERR") ? "got refused" : "got";
    list.append(h("li", { class: kind }, line));
    total += 1;
    if (total > KEPT_LINES) {
      list.firstChild?.remove();
      note.hidden = false;
      note.textContent = `Showing the latest ${number(KEPT_LINES)} of ${number(total)} lines.`;
    }
    if (isAtEnd) list.scrollTop = list.scrollHeight;
  }
  return { element: h("div", {}, list, note), add };
}
