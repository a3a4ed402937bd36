// This module draws a player's rating after each match.

import { h, svg } from "../dom.js";
import { number } from "../words.js";

/** @typedef {{ rating: number, match?: number }} Point */

const [WIDTH, HEIGHT, LEFT, MARGIN] = [420, 150, 34, 10];

/**
 * Return the chart. If it shows all ratings, it starts at 0, the rating of a new player.
 * @param {import("../_base/lists.js").List} list The latest ratings, newest first.
 */
export function ratingChart({ rows, total, showMore }) {
  if (!total) return h("p", { class: "muted" }, "No match has changed this rating yet.");
  const isWhole = rows.length >= total;
  /** @type {Point[]} */
  const points = [...(isWhole ? [{ rating: 0 }] : []), ...[...rows].reverse()];
  const which = isWhole
    ? "each match"
    : `the latest ${number(rows.length)} of ${number(total)} rated matches`;
  return h(
    "figure",
    { class: "chart" },
    plot(points),
    h(
      "figcaption",
      {},
      `Rating after ${which}, oldest first`,
      !isWhole && h("button", { type: "button", onclick: showMore }, "Show earlier matches"),
    ),
  );
}

/** @param {Point[]} points They are oldest first. */
function plot(points) {
  const ratings = points.map((point) => point.rating);
  const low = Math.floor(ratings.reduce((a, b) => Math.min(a, b)) / 2) * 2;
  const high = Math.max(low + 2, Math.ceil(ratings.reduce((a, b) => Math.max(a, b)) / 2) * 2);
  const last = points.length - 1;
  /** @param {number} index */
  const x = (index) => LEFT + (index * (WIDTH - LEFT - MARGIN)) / Math.max(1, last);
  /** @param {number} rating */
  const y = (rating) => MARGIN + ((high - rating) * (HEIGHT - 2 * MARGIN)) / (high - low);
  const line = ratings.map((rating, index) => `${x(index)},${y(rating)}`).join(" ");
  const bottomCorners = `${x(last)},${y(low)} ${LEFT},${y(low)}`;
  const label = `Rating, from ${ratings[0].toFixed(1)} to ${ratings[last].toFixed(1)}`;
  return svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": label },
    [low, (low + high) / 2, high].map((level) => [
      svg("path", { class: "rule", d: `M${LEFT} ${y(level)}H${WIDTH - MARGIN}` }),
      svg("text", { x: LEFT - 6, y: y(level) + 4 }, level),
    ]),
    svg("polygon", { class: "area", points: `${line} ${bottomCorners}` }),
    svg("polyline", { class: "line", points: line }),
    points.map(
      ({ match, rating }, index) =>
        match &&
        svg(
          "a",
          { href: `/matches/${match}`, tabindex: -1 },
          svg("title", {}, rating.toFixed(2)),
          svg("circle", { cx: x(index), cy: y(rating), r: points.length > 50 ? 1.5 : 3 }),
        ),
    ),
  );
}
