// This card shows a team's lines, with the buttons that find, copy and download them.

import { actionButton } from "../_base/actions.js";
import { h } from "../dom.js";
import { copyText, saveFile } from "../parts/_export.js";
import { card, empty, time } from "../parts/layout.js";
import { count, number } from "../words.js";
import { follow, jumpTo, lineList } from "./line-list.js";
import { asText, loadAllLines } from "./traffic.js";

/**
 * @typedef {import("../pages/team.js").State} State
 * @typedef {import("./line-list.js").TeamPage} TeamPage
 */

/** @param {TeamPage} page */
export function trafficCard(page) {
  const { state } = page;
  const { match, traffic } = state;
  const title = match
    ? ["Lines of ", h("a", { href: `/matches/${match}` }, "one match")]
    : "Live traffic";
  if (!traffic.lines.length) return card(title, empty(whyEmpty(state)));
  return card(
    title,
    h("div", { class: "traffic-tools" }, refusalButtons(page), otherButtons(page)),
    lineList(page),
    h("p", { class: "muted kept" }, keptText(state)),
  );
}

/** @param {State} state */
function whyEmpty({ team, match, traffic }) {
  if (!team.keeps_traffic) return "This server keeps no traffic.";
  if (!match)
    return "There are no lines yet. Start your client with your team's login as its name.";
  return traffic.deletedUntil
    ? "The lines of this match are no longer kept. The server keeps only your latest lines."
    : "The server has no lines of this match. It keeps only those of a client with your login.";
}

/**
 * Say what the list holds, and what it does not.
 * @param {State} state
 */
function keptText({ match, traffic: { lines, hasEarlier, deletedUntil } }) {
  return [
    "→ is from your client, and ← is from the server. ",
    hasEarlier && `This page has the latest ${count(lines.length, "line")}. `,
    hasEarlier && "The download also has the earlier ones. ",
    deletedUntil
      ? ["Your lines up to ", time(deletedUntil), " are no longer kept, to make room for new ones."]
      : !match && "The server keeps only your latest lines.",
  ];
}

/** @param {TeamPage} page */
function refusalButtons(page) {
  const { traffic, marked } = page.state;
  const refused = traffic.lines.flatMap(({ reason }, i) => (reason ? [traffic.start + i] : []));
  if (!refused.length) return h("span", { class: "muted" }, "None of these lines was refused.");
  const place = refused.indexOf(marked ?? -1);
  /** @type {(text: string, index: number) => HTMLButtonElement} */
  const button = (text, index) => {
    const onclick = () => jumpTo(page, refused[index % refused.length]);
    return h("button", { onclick, "aria-label": `${text} refused line` }, text);
  };
  const text =
    place < 0
      ? count(refused.length, "refused line")
      : `Refused line ${number(place + 1)} of ${number(refused.length)}`;
  return h(
    "div",
    { class: "actions", key: "refused" },
    button("Previous", Math.max(0, place) - 1 + refused.length),
    button("Next", place + 1),
    h("span", { class: "refused-count" }, text),
  );
}

/** @param {TeamPage} page */
function otherButtons(page) {
  const { team, match, traffic, realms, first } = page.state;
  async function copy() {
    copyText(asText(traffic.lines, realms));
    return `Copied ${count(traffic.lines.length, "line")}.`;
  }
  async function download() {
    const text = asText(await loadAllLines(match), realms);
    saveFile(`${team.name}-${match ?? "traffic"}.txt`, new Blob([text], { type: "text/plain" }));
  }
  return h(
    "div",
    { class: "actions", key: "others" },
    h("button", { disabled: first === null, onclick: () => follow(page) }, "Follow the newest"),
    actionButton({ label: "Copy", run: copy }),
    actionButton({ label: "Download", run: download }),
  );
}
