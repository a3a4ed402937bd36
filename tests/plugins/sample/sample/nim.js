import { range, rect } from "./shapes.js";

export { describe, status } from "./duel.js";
export { seats } from "./plain.js";

export const viewBox = () => [0, 0, 110, 50];
export const scenery = () => rect(0, 0, 110, 50, "#2c8659");
export const pieces = ({ sticks }) =>
  range(sticks).map((n) => rect(12 + 20 * n, 5, 6, 40, "#fff", { class: "stick" }));
