// @ts-nocheck
import { games as knownGames, get, keepFresh } from "../api.js";
import { h, patch } from "../dom.js";
import {
  PAGE_SIZE,
  card,
  empty,
  field,
  heading,
  here,
  offset,
  pager,
  query,
  select,
  time,
} from "../parts/layout.js";

export async function show(main) {
  const realms = new Map([...(await knownGames()).values()].map((g) => [g.realm, g.realm_title]));
  const list = card();
  main.append(
    heading(
      "Refused lines",
      h(
        "form",
        { class: "filters" },
        field("Protocol", select("realm", [["", "Any"], ...realms], query.realm)),
        field("Player", h("input", { name: "player", value: query.player })),
        h("button", {}, "Filter"),
      ),
    ),
    h(
      "p",
      { class: "lead" },
      "What a client sent and why the server would not take it, also where ",
      "the protocol itself stays silent. The list keeps itself up to date.",
    ),
    list,
  );

  const filters = { realm: query.realm || null, player: query.player || null };
  await keepFresh(async () => {
    const { total, refusals } = await get("/api/refusals", {
      ...filters,
      offset,
      limit: PAGE_SIZE,
    });
    const entries = refusals.map((refusal) => entry(refusal, realms));
    const hint = filters.player && " Lines from before a login are listed under no name.";
    patch(
      list,
      total ? h("ol", { class: "refusals" }, entries) : empty("Nothing has been refused.", hint),
      pager(total),
    );
  });
}

function entry({ realm, player, at, match, withheld, line, reason }, realms) {
  return h(
    "li",
    {},
    h(
      "div",
      {},
      player
        ? h("a", { class: "name", href: here({ player }), dir: "auto" }, player)
        : "No name yet",
      h(
        "small",
        {},
        realms.get(realm),
        " · ",
        time(at),
        match && [" · ", h("a", { href: `/matches/${match}` }, "match")],
      ),
    ),
    withheld
      ? h("p", { class: "muted" }, "This could give a secret away. A hand shows after its match.")
      : h(
          "div",
          {},
          line ? h("pre", {}, visible(line)) : null,
          h("p", { class: "reason" }, reason),
        ),
  );
}

// A control character or a byte-order mark is often the fault itself, so each is made visible.
function visible(line) {
  const code = (character) => character.codePointAt(0).toString(16).toUpperCase().padStart(4, "0");
  return line
    .split(/([\p{Cc}\p{Cf}\u00a0])/u)
    .map((part, index) => (index % 2 ? h("mark", {}, `U+${code(part)}`) : part));
}
