// @ts-nocheck
// Seasons, corrections and space.

import { call, get, keepFresh } from "../api.js";
import { h, patch } from "../dom.js";
import { card, field, select, table } from "../parts/layout.js";
import { count, listed, namesIn, number, when } from "../words.js";
import { action, attempt, form, numberInput } from "./actions.js";

const VOIDED_ROWS = 20;
const post = (path, body) => call("POST", `/api/admin/${path}`, body);

// Gives the cards, which keep themselves up to date.
export async function resultCards(games) {
  const [current, backlog, voided, space] = [0, 1, 2, 3].map(() => h("div"));

  async function refresh() {
    const [{ seasons }, left, matches, used] = await Promise.all([
      get("/api/seasons"),
      get("/api/admin/corrections"),
      get("/api/matches", { voided: true, limit: VOIDED_ROWS }),
      get("/api/admin/storage"),
    ]);
    patch(current, seasonWords(seasons[0]));
    patch(backlog, backlogWords(left));
    patch(voided, voidedRows(matches, games, refresh));
    patch(space, spaceFigures(used));
  }

  await keepFresh(refresh, 5000);
  return {
    corrections: card("Corrections", backlog, correctionForms(games, refresh), voided),
    season: card("Season", current, seasonForm(refresh)),
    space: card("Space", space, pruneForm(refresh)),
  };
}

const seasonWords = ({ name, started_at }) =>
  h("p", {}, h("b", {}, h("bdi", {}, name)), started_at && `, since ${when(started_at)}`);

function seasonForm(refresh) {
  async function start({ name }) {
    if (!confirm(`Start ${name}? Everybody starts afresh; earlier seasons are kept.`)) return "";
    await call("POST", "/api/seasons", { name });
    await refresh();
    return `${name} has started.`;
  }
  return form(
    start,
    field("Next season's name", h("input", { name: "name", required: true, maxlength: 100 })),
    h("button", {}, "Start season"),
  );
}

function backlogWords({ recounting, matches_to_recount, erasing }) {
  const words = [
    recounting && `Recounting; ${count(matches_to_recount, "match", "matches")} to go.`,
    erasing && "Searching the replays for an erased name.",
  ].filter(Boolean);
  return words.length > 0 && h("p", { class: "notice" }, words.join(" "));
}

async function correct(path, body, done, refresh) {
  const { matches, changed, recounting } = await post(path, body);
  await refresh();
  const rest = recounting ? "The recount goes on." : "The highscores are up to date.";
  return `${done} ${number(changed)} of ${count(matches, "match", "matches")}. ${rest}`;
}

function correctionForms(games, refresh) {
  const id = h("input", { name: "id", required: true, pattern: "\\s*(.*/)?\\d+(#\\d*)?\\s*" });
  const onMatch = (verb, done) => () =>
    correct(
      `matches/${parseInt(id.value.split("/").at(-1), 10)}/${verb}`,
      undefined,
      done,
      refresh,
    );

  const player = h("input", { name: "player", required: true });
  const titles = [...games.values()].map((game) => [game.id, game.title]);
  const game = select("game", [["", "All games"], ...titles]);
  const season = select("season", [
    ["", "All seasons"],
    ["current", "This season"],
  ]);
  const onPlayer = (verb, done) => () => {
    const order = { player: player.value, game: game.value, season: season.value };
    return correct(`players/${verb}`, order, done, refresh);
  };
  async function erase() {
    const question = `Erase ${player.value} from all games and seasons? It cannot be undone.`;
    if (!confirm(question)) return "";
    return correct("players/erase", { player: player.value }, "Erased from", refresh);
  }

  const beside = (label, input, work, kind) => {
    const onclick = () => input.reportValidity() && attempt(work);
    return h("button", { type: "button", class: kind, onclick }, label);
  };
  return [
    h("p", { class: "muted" }, "A voided match stays stored, but counts for no highscore."),
    h(
      "div",
      { class: "stack" },
      form(
        onMatch("void", "Voided"),
        field("Match id or address", id),
        h(
          "div",
          { class: "actions" },
          h("button", {}, "Void match"),
          beside("Restore match", id, onMatch("unvoid", "Restored")),
        ),
      ),
      form(
        onPlayer("void", "Voided"),
        field("All matches of", player),
        field("Within", game),
        field("During", season),
        h(
          "div",
          { class: "whole actions" },
          h("button", {}, "Void all"),
          beside("Restore all", player, onPlayer("unvoid", "Restored")),
          beside("Erase name", player, erase, "danger"),
        ),
      ),
    ),
  ];
}

function voidedRows({ total, matches }, games, refresh) {
  if (!total) return null;
  const link = ({ id, game }) => h("a", { href: `/matches/${id}` }, games.get(game).title);
  const restore = ({ id }) =>
    action("Restore", () => correct(`matches/${id}/unvoid`, undefined, "Restored", refresh));
  const columns = [
    ["Match", link, "brief"],
    ["Players", (match) => listed(namesIn(match))],
    ["", (match) => h("div", { class: "actions" }, restore(match))],
  ];
  return [
    h("h3", {}, h("a", { href: "/matches?voided=true" }, `Voided: ${number(total)}`)),
    h(
      "div",
      { class: "roster" },
      table(columns, matches, ({ id }) => id),
    ),
  ];
}

function size(bytes) {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

function spaceFigures(used) {
  const figures = [
    ["Database", size(used.database_bytes)],
    ["Replays", size(used.replay_bytes)],
    ["Free on disk", used.free_bytes === null ? "–" : size(used.free_bytes)],
  ];
  const { disk_bytes: disk, free_bytes: free, max_replay_bytes: limit } = used;
  const filled = { max: disk, value: disk - free, high: disk * 0.9, optimum: 0 };
  return [
    h(
      "dl",
      { class: "record" },
      figures.map(([label, value]) => h("div", {}, h("dt", {}, label), h("dd", {}, value))),
    ),
    disk !== null && h("meter", { ...filled, "aria-label": "Disk in use" }),
    h(
      "p",
      { class: "muted" },
      limit
        ? `Beyond ${size(limit)}, the oldest replays outside tournaments are dropped.`
        : "No replay is dropped unless you prune, or set api.max_replay_mb.",
      !used.disk_has_database && " The disk is the API's; PostgreSQL may be on another.",
    ),
  ];
}

function pruneForm(refresh) {
  async function prune(order) {
    const planned = await post("prune", { ...order, dry_run: true });
    if (!planned.replays) return "There is nothing to prune.";
    const what = `${count(planned.replays, "replay")} (${size(planned.bytes)})`;
    if (!confirm(`Drop ${what} for good? The results are kept.`)) return "";
    let [replays, bytes, step] = [0, 0, {}];
    while (!step.done) {
      step = await post("prune", order);
      [replays, bytes] = [replays + step.replays, bytes + step.bytes];
      await refresh();
    }
    return `Dropped ${count(replays, "replay")} (${size(bytes)}).`;
  }
  return form(
    prune,
    field("MB of replays to keep", numberInput("keep_mb", { step: "any" })),
    field("Days to keep", numberInput("older_than_days", { step: "any" })),
    h("button", { class: "danger" }, "Prune"),
  );
}
