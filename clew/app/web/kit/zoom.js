/** Zooming and panning as numbers. A point p of the whole picture is drawn at `k * p + (x, y)`. */

import { clamp } from "./range.js";

/** @typedef {{k: number, x: number, y: number}} Zoom with x and y in shares of the picture's size */

const MOST = 40;

/** @type {Zoom} */
export const WHOLE = { k: 1, x: 0, y: 0 };

/** Moved, but never off the picture. @param {Zoom} zoom @param {number} dx @param {number} dy */
export function panned({ k, x, y }, dx, dy) {
  const inside = (/** @type {number} */ n) => clamp(n, 1 - k, 0);
  return { k, x: inside(x + dx), y: inside(y + dy) };
}

/**
 * Larger by `factor`, with the point (px, py) staying where it is.
 * @param {Zoom} zoom @param {number} factor @param {number} px @param {number} py
 */
export function zoomed({ k, x, y }, factor, px = 0.5, py = 0.5, most = MOST) {
  const next = clamp(k * factor, 1, most);
  return panned({ k: next, x: px - ((px - x) * next) / k, y: py - ((py - y) * next) / k }, 0, 0);
}
