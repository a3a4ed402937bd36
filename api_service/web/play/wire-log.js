// @ts-nocheck
// The lines that the page has sent and got, newest last.

import { h } from "../dom.js";

const KEPT_LINES = 1000;

export function wireLog() {
  const element = h("ol", { class: "wire", tabindex: 0, "aria-label": "Lines sent and received" });
  function add(line, isSent) {
    const isAtEnd = element.scrollHeight - element.scrollTop - element.clientHeight < 30;
    const kind = isSent ? "sent" : line.startsWith("ERR") ? "got refused" : "got";
    element.append(h("li", { class: kind }, line));
    if (element.children.length > KEPT_LINES) element.firstChild.remove();
    if (isAtEnd) element.scrollTop = element.scrollHeight;
  }
  return { element, add };
}
