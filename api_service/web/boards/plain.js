// @ts-nocheck
// This module shows any view as text, with one line for each of its keys.

import { shortened, text } from "./shapes.js";

export const viewBox = (view) => [0, 0, 640, 24 * Object.keys(view).length + 24];
export const scenery = () => [];
export const pieces = (view) =>
  Object.entries(view).map(([key, value], row) =>
    text(320, 24 * row + 24, 13, "#fff", shortened(`${key}: ${JSON.stringify(value)}`, 72)),
  );
export const seats = (_view, names) => names.map((_, seat) => ({ colour: "#567", mark: seat }));
export const status = () => "Being played";
export const describe = (event) => event.type;
