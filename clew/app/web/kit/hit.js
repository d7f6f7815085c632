/** Finds the mark under the pointer, or the next one for an arrow key, where marks are no elements. */

import { clamp } from "./range.js";

/** @typedef {{x: Float32Array, y: Float32Array, r: Float32Array}} Discs one of radius 0 is absent */
/** @typedef {[number, number, number, number, number, number]} Curve start, control point, end */

const PIECES = 16;

/**
 * The disc whose edge is nearest, within `slack` pixels, or -1. Of two that hold the point, the
 * one whose centre is nearer.
 * @param {Discs} discs @param {number} px @param {number} py @param {number} slack
 */
export function discAt({ x, y, r }, px, py, slack) {
  let [best, least] = [-1, Infinity];
  for (let i = 0; i < x.length; i++) {
    const reach = r[i] + slack;
    if (!r[i] || Math.abs(x[i] - px) > reach) continue;
    const far = Math.hypot(x[i] - px, y[i] - py);
    const score = far <= r[i] ? far - 1e6 : far - r[i];
    if (far <= reach && score < least) [best, least] = [i, score];
  }
  return best;
}

/** @param {Curve} curve @param {number} t from 0 to 1 */
export function along([x0, y0, cx, cy, x1, y1], t) {
  const [a, b, c] = [(1 - t) ** 2, 2 * t * (1 - t), t * t];
  return [a * x0 + b * cx + c * x1, a * y0 + b * cy + c * y1];
}

/**
 * How far the point p is from the straight line that runs from a to b.
 * @param {number} px @param {number} py @param {number} ax @param {number} ay @param {number} bx @param {number} by
 */
export function toSegment(px, py, ax, ay, bx, by) {
  const [dx, dy] = [bx - ax, by - ay];
  const t = clamp(((px - ax) * dx + (py - ay) * dy) / (dx * dx + dy * dy || 1), 0, 1);
  return Math.hypot(ax + t * dx - px, ay + t * dy - py);
}

/**
 * The nearest curve within `slack` pixels, or -1.
 * @param {Curve[]} curves @param {number} px @param {number} py @param {number} slack
 */
export function curveAt(curves, px, py, slack) {
  let [best, least] = [-1, slack];
  curves.forEach((curve, i) => {
    let [ax, ay] = curve;
    for (let piece = 1; piece <= PIECES; piece++) {
      const [bx, by] = along(curve, piece / PIECES);
      const far = toSegment(px, py, ax, ay, bx, by);
      if (far < least) [best, least] = [i, far];
      [ax, ay] = [bx, by];
    }
  });
  return best;
}

/**
 * The next disc in a direction, or `from` if there is none.
 * @param {Discs} discs @param {number} from @param {number[]} direction as [1, 0] for right
 */
export function discBeside({ x, y, r }, from, [dx, dy]) {
  let [best, least] = [from, Infinity];
  for (let i = 0; i < x.length; i++) {
    const ahead = (x[i] - x[from]) * dx + (y[i] - y[from]) * dy;
    const aside = Math.abs((x[i] - x[from]) * dy - (y[i] - y[from]) * dx);
    if (r[i] && ahead > 0.01 && ahead + 3 * aside < least) [best, least] = [i, ahead + 3 * aside];
  }
  return best;
}
