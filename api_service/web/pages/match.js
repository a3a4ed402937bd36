// @ts-nocheck
// A live board, which turns into the replay when its match ends.

import { UserError } from "../_base/errors.js";
import { games as knownGames, get } from "../api.js";
import { h, patch } from "../dom.js";
import { follow } from "../live.js";
import { Board, boardModule } from "../parts/board.js";
import { badge, card, heading, time } from "../parts/layout.js";
import { Replay } from "../parts/replay.js";

export async function show(main, id) {
  const games = await knownGames();
  const [top, stage, side] = [h("div"), h("div", { class: "stage" }), h("div", { class: "stack" })];
  let board;

  async function setUp(match) {
    board = new Board(await boardModule(match.game));
    stage.append(board.picture);
    side.append(card(null, board.status, board.seats));
    main.replaceChildren(top, h("div", { class: "columns match" }, stage, side));
  }

  function showHeading({ game, status, label, tournament, started_at, voided }) {
    patch(
      top,
      heading(
        games.get(game).title,
        h(
          "p",
          { class: "figures" },
          badge(status === "live" ? "live" : "replay"),
          voided && badge("voided"),
          label && h("bdi", {}, label),
          tournament && h("a", { href: `/tournaments/${tournament}` }, "Tournament"),
          time(started_at),
        ),
      ),
    );
  }

  async function showReplay() {
    const stored = await get(`/api/matches/${id}/replay`);
    if (!board) await setUp(stored.match);
    await board.settled;
    showHeading(stored.match);
    const replay = new Replay(board, stored);
    if (replay.notice) stage.prepend(replay.notice);
    if (!stored.frames.length) return;
    stage.append(replay.controls);
    side.append(
      card(
        "What happened",
        replay.log,
        h("p", { class: "muted keys" }, "Keys: ← and → step, Home and End jump, Space plays."),
      ),
    );
  }

  main.append(h("p", { class: "empty" }, "Loading the match…"));
  try {
    return await showReplay();
  } catch (error) {
    if (error.status !== 404 && error.status !== 503) throw error;
  }
  let ready;
  await new Promise((resolve, reject) =>
    follow(Number(id), async (news) => {
      if (!news.match) return reject(new UserError(`There is no match ${id}.`, 404));
      ready ??= setUp(news.match).then(() => showHeading(news.match));
      await ready;
      board.advance(news);
      if (news.match.status !== "live") resolve();
    }),
  );
  await showReplay();
}
