// @ts-nocheck
// This module has the SVG shapes that several boards use.

import { svg } from "../dom.js";

export const GOLD = "#f2c14e";

export const range = (length) => Array.from({ length }, (_, index) => index);

export const text = (x, y, size, fill, content, more = {}) =>
  svg("text", { x, y, "font-size": size, fill, ...more }, content);

export const rect = (x, y, width, height, fill, more = {}) =>
  svg("rect", { x, y, width, height, fill, ...more });

export const circle = (cx, cy, r, fill, more = {}) => svg("circle", { cx, cy, r, fill, ...more });

export const path = (d, fill, more = {}) => svg("path", { d, fill, ...more });

export const outline = (colour, width) => ({
  stroke: colour,
  "stroke-width": width,
  "stroke-linejoin": "round",
  "stroke-linecap": "round",
});

export const line = (d, colour, width, more = {}) =>
  path(d, "none", { ...outline(colour, width), ...more });

export const at = ([x, y], ...children) =>
  svg("g", { transform: `translate(${x} ${y})` }, children);

// Return a hexagon with a corner at the top.
export function hexagon([x, y], radius, fill, more = {}) {
  const corners = range(6).map((corner) => {
    const angle = (corner * Math.PI) / 3;
    return `${(x + radius * Math.sin(angle)).toFixed(1)},${(y - radius * Math.cos(angle)).toFixed(1)}`;
  });
  return svg("polygon", { points: corners.join(" "), fill, ...more });
}

export const shortened = (name, length) =>
  [...name].length > length ? `${[...name].slice(0, length - 1).join("")}…` : name;
