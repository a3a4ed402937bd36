// @ts-nocheck
import { h, svg } from "../dom.js";

const [WIDTH, HEIGHT, LEFT, MARGIN] = [420, 150, 34, 10];
const LONGEST = 200; // the API gives no longer history

// The rating after each match, from a newcomer's 0 if the history goes back that far.
export function ratingChart({ history }) {
  const points = history.length >= LONGEST ? history : [{ rating: 0 }, ...history];
  const ratings = points.map((point) => point.rating);
  const low = Math.floor(Math.min(...ratings) / 2) * 2;
  const high = Math.max(low + 2, Math.ceil(Math.max(...ratings) / 2) * 2);
  const x = (index) => LEFT + (index * (WIDTH - LEFT - MARGIN)) / Math.max(1, points.length - 1);
  const y = (rating) => MARGIN + ((high - rating) * (HEIGHT - 2 * MARGIN)) / (high - low);
  const line = ratings.map((rating, index) => `${x(index)},${y(rating)}`).join(" ");
  const floor = `${x(points.length - 1)},${y(low)} ${LEFT},${y(low)}`;
  const label = `Rating, from ${ratings[0].toFixed(1)} to ${ratings.at(-1).toFixed(1)}`;
  return h(
    "figure",
    { class: "chart" },
    svg(
      "svg",
      { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": label },
      [low, (low + high) / 2, high].map((level) => [
        svg("path", { class: "rule", d: `M${LEFT} ${y(level)}H${WIDTH - MARGIN}` }),
        svg("text", { x: LEFT - 6, y: y(level) + 4 }, level),
      ]),
      svg("polygon", { class: "area", points: `${line} ${floor}` }),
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
    ),
    h("figcaption", {}, "Rating after each match, oldest first"),
  );
}
